package measure

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/solver"
)

// A Header describes a set of measurements.
type Header struct {
	// Version is the format version of the file that was read. Write ignores it,
	// and writes the oldest that can hold the measurements.
	Version int
	// Width, Height, Channels, Depth and Peak are those of the measured image.
	Width, Height, Channels int
	Depth                   imgio.Depth
	Peak                    float64
	// Planes says what the channels hold, if they are not grey or RGB.
	Planes imgio.Planes

	Sensing Sensing
	// Seed fixes the permutation of Scrambled and HaarDCT, and the signs of HaarDCT.
	Seed uint64
	// Block is the side of the blocks of Matrix or adaptive sensing, or 0 for the whole image.
	Block int
	// Disperse is the number of pixels by which a spectral camera moves each band on
	// from the last, or 0.
	Disperse int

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
	// Y holds each channel's readings, in the image's units. Where a reading depends on
	// all channels, it holds lists of equal length, as the sensing kind describes.
	Y [][]float64
	// Rows holds, for each reading, the index of the transform's row that gave it.
	// Channels may share a slice. It is nil where a reading depends on all channels.
	Rows [][]int32
	// Matrix is nil except for Matrix sensing. Its columns are in row order. With M
	// rows, reading b·M + k is that of row k on block b, and Rows counts 0, 1, 2, ….
	Matrix *mat.Dense
	// CompactMatrix stands in place of Matrix where Options.CompactMatrix or ReadOptions.Compact
	// asks for it. It takes as little as a byte for each entry, and must not change.
	CompactMatrix mat.Matrix
	// Arrays holds what else defines the operator, by the names that the sensing kind gives.
	Arrays map[string]Array
}

// An Array is a further part of an operator, such as its masks. Values are in C order:
// the last index varies fastest.
type Array struct {
	Shape  []int
	Values []float32
}

// Dims returns the numbers of measurements and of pixels in one channel. Where a
// reading depends on all channels, it counts a channel's share of them.
func (m *Measurements) Dims() (measurements, pixels int) {
	if len(m.Y) > 0 {
		measurements = len(m.Y[0])
	}
	if kind := m.kind(); kind != nil && kind.Stackwise != nil && !kind.Coils && m.Channels > 0 {
		measurements = (measurements*len(m.Y) + m.Channels/2) / m.Channels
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
	if m.kind().Planewise == nil {
		return nil, fmt.Errorf("%s sensing measures all channels at once, so a channel has no operator", m.Sensing)
	}
	if channel < 0 || channel >= m.Channels {
		return nil, fmt.Errorf("no channel %d in measurements of %d channels", channel, m.Channels)
	}
	return linop.Checked(m.setup().Operators(m.Rows[channel:channel+1], nil)[0]), nil
}

func init() {
	sensing.Of = func(m sensing.Measurements) sensing.Setup { return m.(*Measurements).setup() }
}

func (m *Measurements) setup() sensing.Setup {
	s := sensing.Setup{
		Kind: m.kind(), Width: m.Width, Height: m.Height,
		Planes: m.Channels, Meaning: sensing.MeaningOf(m.Planes, m.Channels),
		Seed: m.Seed, Matrix: m.matrix(), Block: m.Block, Disperse: m.Disperse, Arrays: map[string]sensing.Array{},
	}
	for name, a := range m.Arrays {
		s.Arrays[name] = sensing.Array(a)
	}
	return s
}

// kind is nil unless the header is valid.
func (h *Header) kind() *sensing.Kind { return sensing.Lookup(h.Sensing) }
