package measure

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/sensing"
)

func (h *Header) blockSize() (width, height int) {
	return cmp.Or(h.Block, h.Width), cmp.Or(h.Block, h.Height)
}

func (h *Header) blocks() int {
	across, down := sensing.Setup{Width: h.Width, Height: h.Height, Block: h.Block}.Blocks()
	return across * down
}

// matrixFor returns the chosen rows of Matrix, with columns in row order.
func (o Options) matrixFor(h *Header) (*mat.Dense, error) {
	if err := h.checkMatrixSize(o.Matrix.Dims()); err != nil {
		return nil, err
	}
	have, pixels := o.Matrix.Dims()
	given := have
	if o.Rows != nil {
		given = len(o.Rows)
	}
	count, err := o.share(given, pixels)
	if err != nil {
		return nil, err
	}
	if err := h.checkMatrixSize(count, pixels); err != nil {
		return nil, err
	}
	width, height := h.blockSize()
	a := mat.NewDense(count, pixels, nil)
	for i := range count {
		row := i
		if o.Rows != nil {
			row = o.Rows[i]
		}
		if row < 0 || row >= have {
			return nil, fmt.Errorf("row %d is outside the 0 to %d of the matrix", row, have-1)
		}
		dst := a.RawRowView(i)
		for j, v := range o.Matrix.RawRowView(row) {
			dst[o.PixelOrder.place(j, width, height)] = v
		}
	}
	return a, checkMatrix(a, h.Block)
}

// maxBlock keeps the pixels of a block within an int32.
const maxBlock = 1 << 15

// checkMatrix makes the checks that need no image size.
func checkMatrix(a *mat.Dense, block int) error {
	if a == nil || a.IsEmpty() {
		return errors.New("matrix sensing needs a matrix")
	}
	rows, columns := a.Dims()
	if block < 0 || block > maxBlock {
		return fmt.Errorf("the block size is %d; it must be between 1 and %d", block, maxBlock)
	}
	if block > 0 && columns != block*block {
		return wrongColumns(rows, columns, block, block)
	}
	var largest float64
	for i := range rows {
		if err := checkValues(a.RawRowView(i), "entry"); err != nil {
			return fmt.Errorf("row %d of the matrix: %w", i, err)
		}
		largest = max(largest, floats.Norm(a.RawRowView(i), math.Inf(1)))
	}
	if largest < 1/maxGain || largest > maxGain {
		return fmt.Errorf("the largest entry of the matrix is %v; it must be between %g and %g in size",
			largest, 1/maxGain, maxGain)
	}
	return nil
}

// maxGain keeps an image finite when it is multiplied or divided by a matrix.
const maxGain = 1e30

func (h *Header) checkMatrixSize(rows, columns int) error {
	if width, height := h.blockSize(); columns != width*height {
		return wrongColumns(rows, columns, width, height)
	}
	if most := h.maxCount() / h.blocks(); rows < 1 || rows > most {
		return fmt.Errorf("the matrix has %d rows, where a %d×%d image allows 1 to %d", rows, h.Width, h.Height, most)
	}
	return nil
}

func wrongColumns(rows, columns, width, height int) error {
	cure := "it needs a column for each pixel"
	if side := int(math.Round(math.Sqrt(float64(columns)))); rows == width*height {
		cure = "it seems to be transposed: save it with one pattern to a row"
	} else if side*side == columns {
		cure = fmt.Sprintf("if it is for %d×%[1]d blocks, set the block size to %[1]d", side)
	}
	return fmt.Errorf("the matrix has %d rows and %d columns, but is to measure %d×%d = %d pixels; %s",
		rows, columns, width, height, width*height, cure)
}

// checkMatrixFits checks the matrix, or its absence, against count readings a channel.
func (m *Measurements) checkMatrixFits(count int) error {
	if !m.kind().Uses(sensing.TakesMatrix) {
		if m.Matrix != nil {
			return fmt.Errorf("%s sensing takes no matrix", m.Sensing)
		}
		return nil
	}
	if err := checkMatrix(m.Matrix, m.Block); err != nil {
		return err
	}
	rows, columns := m.Matrix.Dims()
	return m.checkMatrixShape(rows, columns, count)
}

func (h *Header) checkMatrixShape(rows, columns, count int) error {
	if err := h.checkMatrixSize(rows, columns); err != nil {
		return err
	}
	if rows*h.blocks() != count {
		return fmt.Errorf("%d readings a channel, but %d blocks and a matrix of %d rows give %d",
			count, h.blocks(), rows, rows*h.blocks())
	}
	return nil
}
