package measure

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/solver"
)

// maxMagnitude bounds readings and noise so that sums of their squares stay finite.
const maxMagnitude = 1e140

// A Header describes a set of measurements.
type Header struct {
	// Version is the format version of the file that was read. Write ignores it,
	// and writes the newest.
	Version int
	// Width, Height, Channels, Depth and Peak are those of the measured image.
	Width, Height, Channels int
	Depth                   imgio.Depth
	Peak                    float64

	Sensing Sensing
	// Seed fixes the permutation of Scrambled and HaarDCT, and the signs of HaarDCT.
	Seed uint64
	// Block is the side of the blocks of Matrix sensing, or 0 for the whole image.
	Block int

	// Noise is the standard deviation of a measurement's error, rounding by a
	// converter included. It means something only if NoiseKnown is set.
	Noise      float64
	NoiseKnown bool
	// Converter is the zero value unless the measurements were quantised.
	Converter Converter
}

// Measurements are the readings of one image, with all that is needed to
// recover it.
type Measurements struct {
	Header
	// Y holds each channel's readings, in the image's units.
	Y [][]float64
	// Rows holds, for each reading, the index of the transform's row that gave it.
	Rows [][]int32
	// Matrix is nil except for Matrix sensing. Its columns are in row order. With M
	// rows, reading b·M + k is that of row k on block b, and Rows counts 0, 1, 2, ….
	Matrix *mat.Dense
}

// Dims returns the numbers of measurements and of pixels in one channel.
func (m *Measurements) Dims() (measurements, pixels int) {
	if len(m.Y) > 0 {
		measurements = len(m.Y[0])
	}
	return measurements, m.Width * m.Height
}

// Operator returns the matrix-free A for which Y[channel] is A times that
// channel's pixels, plus noise. It shares Rows and Matrix with m, and serves one
// goroutine at a time. Its products panic on vectors of the wrong length, or on
// one vector given twice.
func (m *Measurements) Operator(channel int) (solver.Operator, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if channel < 0 || channel >= m.Channels {
		return nil, fmt.Errorf("no channel %d in measurements of %d channels", channel, m.Channels)
	}
	return linop.Checked(m.setup().Operators(m.Rows[channel:channel+1], nil)[0]), nil
}

// setup has a twin in package recover.
func (m *Measurements) setup() sensing.Setup {
	return sensing.Setup{Kind: sensing.Kind(m.Sensing), Width: m.Width, Height: m.Height, Seed: m.Seed, Matrix: m.Matrix, Block: m.Block}
}

// Validate reports the first way in which m contradicts itself.
func (m *Measurements) Validate() error {
	if m == nil {
		return errors.New("the measurements are nil")
	}
	if err := m.validate(); err != nil {
		return err
	}
	if len(m.Y) != m.Channels || len(m.Rows) != m.Channels {
		return fmt.Errorf("%d channels, but readings for %d and rows for %d", m.Channels, len(m.Y), len(m.Rows))
	}
	count, _ := m.Dims()
	if err := m.checkCount(count); err != nil {
		return err
	}
	if err := m.checkMatrixFits(count); err != nil {
		return err
	}
	for c := range m.Channels {
		if len(m.Y[c]) != count || len(m.Rows[c]) != count {
			return fmt.Errorf("channel %d has %d readings and %d rows, not %d of each", c, len(m.Y[c]), len(m.Rows[c]), count)
		}
		if err := errors.Join(checkValues(m.Y[c], "reading"), m.checkRows(m.Rows[c])); err != nil {
			return fmt.Errorf("channel %d: %w", c, err)
		}
	}
	return nil
}

func (h *Header) validate() error {
	switch {
	case h.Width < 1 || h.Height < 1 || h.Width > math.MaxInt32/h.Height:
		return fmt.Errorf("the size %d×%d is not between 1 and %d pixels", h.Width, h.Height, math.MaxInt32)
	case h.Channels != 1 && h.Channels != 3:
		return fmt.Errorf("%d channels, where 1 or 3 are possible", h.Channels)
	case h.Depth.Bits() == 0:
		return fmt.Errorf("unknown depth %q", h.Depth)
	case !isLevel(h.Peak):
		return fmt.Errorf("the peak %v is not between 0 and %g", h.Peak, maxMagnitude)
	case !isLevel(h.Noise):
		return fmt.Errorf("the noise %v is not between 0 and %g", h.Noise, maxMagnitude)
	case h.Block < 0 || h.Block > maxBlock || h.Block != 0 && h.Sensing != Matrix:
		return fmt.Errorf("%s sensing cannot have blocks of side %d", h.Sensing, h.Block)
	}
	if _, err := ParseSensing(string(h.Sensing)); err != nil {
		return err
	}
	return h.Converter.validate()
}

// checkCount reports whether a channel can have that many measurements.
func (h *Header) checkCount(count int) error {
	if n := h.maxCount(); count < 1 || count > n {
		return fmt.Errorf("%d measurements a channel, where a %d×%d image allows 1 to %d", count, h.Width, h.Height, n)
	}
	return nil
}

// maxCount leaves an instrument room for repeats, and still bounds a file's size.
func (h *Header) maxCount() int {
	n := h.Width * h.Height
	if h.Sensing.mayRepeat() {
		return int(min(2*int64(n)+1<<20, math.MaxInt32))
	}
	return n
}

func (h *Header) checkRows(rows []int32) error {
	if h.Sensing == Matrix {
		for i, row := range rows {
			if int(row) != i {
				return fmt.Errorf("reading %d has row %d, but matrix sensing takes every row in turn", i, row)
			}
		}
		return nil
	}
	n := h.Width * h.Height
	for _, row := range rows {
		if row < 0 || int(row) >= n {
			return fmt.Errorf("row %d is outside the 0 to %d of a %d×%d image", row, n-1, h.Width, h.Height)
		}
	}
	if h.Sensing.mayRepeat() {
		return nil
	}
	if row, found := sensing.FirstRepeat(rows, n); found {
		return fmt.Errorf("row %d occurs twice", row)
	}
	return nil
}

func checkValues(values []float64, noun string) error {
	if isLevel(vec.NormInf(values)) {
		return nil
	}
	for i, v := range values {
		if !isLevel(math.Abs(v)) {
			return fmt.Errorf("%s %d is %v, not a number within ±%g", noun, i, v, maxMagnitude)
		}
	}
	return nil
}

func isLevel(v float64) bool { return v >= 0 && v <= maxMagnitude }
