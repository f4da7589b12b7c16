package measure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
)

func (h *Header) blockSize() (width, height int) {
	return cmp.Or(h.Block, h.Width), cmp.Or(h.Block, h.Height)
}

func (h *Header) blocks() int {
	across, down := sensing.Setup{Width: h.Width, Height: h.Height, Block: h.Block}.Blocks()
	return across * down
}

// either returns whichever form of a matrix is there, or nil.
func either(dense *mat.Dense, other mat.Matrix) *compact.Matrix {
	if other != nil {
		return compact.From(other)
	}
	return compact.From(dense)
}

func (m *Measurements) matrix() *compact.Matrix { return either(m.Matrix, m.CompactMatrix) }

func (m *Measurements) hasMatrix() bool { return m.Matrix != nil || m.CompactMatrix != nil }

// chooseMatrix keeps the chosen rows of the given matrix, with columns in row order.
func (m *Measurements) chooseMatrix(o Options) error {
	a := either(o.Matrix, o.CompactMatrix)
	have, pixels := a.Dims()
	if err := m.checkMatrixSize(have, pixels); err != nil {
		return err
	}
	given := have
	if o.Rows != nil {
		given = len(o.Rows)
	}
	count, err := o.share(given, pixels)
	if err != nil {
		return err
	}
	if err := m.checkMatrixSize(count, pixels); err != nil {
		return err
	}
	if o.Rows == nil {
		a = a.Head(count)
	} else if i := slices.IndexFunc(o.Rows[:count], func(row int) bool { return row < 0 || row >= have }); i >= 0 {
		return fmt.Errorf("row %d is outside the 0 to %d of the matrix", o.Rows[i], have-1)
	} else {
		a = a.Pick(o.Rows[:count])
	}
	if o.PixelOrder == ByColumns {
		a = m.toRowOrder(a)
	}
	if o.CompactMatrix != nil {
		m.CompactMatrix = a
	} else {
		m.Matrix = mat.DenseCopyOf(a.Dense())
	}
	return checkMatrix(a, m.Block)
}

// toRowOrder moves the columns of a matrix whose pixels run down the image's columns.
func (h *Header) toRowOrder(a *compact.Matrix) *compact.Matrix {
	width, height := h.blockSize()
	rows, pixels := a.Dims()
	given := make([]float64, pixels)
	return compact.Build(rows, pixels, func(row []float64, i int) {
		for j, v := range a.Row(given, i) {
			row[ByColumns.place(j, width, height)] = v
		}
	})
}

// maxBlock keeps the pixels of a block within an int32.
const maxBlock = 1 << 15

// checkForms is checkMatrix for a matrix that is to be given in one of two forms.
func checkForms(dense *mat.Dense, other mat.Matrix, block int) error {
	if dense != nil && other != nil {
		return errors.New("both Matrix and CompactMatrix are given; keep one")
	}
	return checkMatrix(either(dense, other), block)
}

// checkMatrix makes the checks that need no image size.
func checkMatrix(a *compact.Matrix, block int) error {
	if a == nil {
		return errors.New("matrix sensing needs a matrix")
	}
	rows, columns := a.Dims()
	if block < 0 || block > maxBlock {
		return fmt.Errorf("the block size is %d; it must be between 1 and %d", block, maxBlock)
	}
	if block > 0 && columns != block*block {
		return wrongColumns(rows, columns, block, block)
	}
	largest, row := a.Peak(), make([]float64, columns)
	for i := 0; i < rows && !isLevel(largest); i++ {
		if err := checkValues(a.Row(row, i), "entry"); err != nil {
			return fmt.Errorf("row %d of the matrix: %w", i, err)
		}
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
		if m.hasMatrix() {
			return fmt.Errorf("%s sensing takes no matrix", m.Sensing)
		}
		return nil
	}
	if err := checkForms(m.Matrix, m.CompactMatrix, m.Block); err != nil {
		return err
	}
	rows, columns := m.matrix().Dims()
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
