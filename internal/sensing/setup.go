// Package sensing holds the sensing operators, in both precisions, and draws
// their rows.
//
// Recovery methods need orthonormal rows, which instruments do not always have.
// A System therefore presents any operator as A = U diag(gains) Vᵀ, where Vᵀ has
// orthonormal rows, with the readings expressed in that basis.
package sensing

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// A Kind is a family of sensing operators, spelled as in measure.Sensing.
type Kind string

// The kinds.
const (
	DCT       Kind = "dct"
	HaarDCT   Kind = "haar-dct"
	Scrambled Kind = "scrambled"
	Lowpass   Kind = "lowpass"
	Walsh     Kind = "walsh"
	Fourier   Kind = "fourier"
	Pixels    Kind = "pixels"
	Matrix    Kind = "matrix"
)

// A Setup is all that defines an operator apart from the choice of rows. Its
// users have validated it.
type Setup struct {
	Kind          Kind
	Width, Height int
	Seed          uint64
	// Order matters only to DrawRows, for Walsh.
	Order Order
	// Matrix has a column for each pixel, in row order, of a Block×Block square,
	// or of the image if Block is 0.
	Matrix *mat.Dense
	Block  int
}

// Pixels returns the number of pixels in a channel.
func (s Setup) Pixels() int { return s.Width * s.Height }

// Rows returns the number of rows that there are to choose from.
func (s Setup) Rows() int {
	if s.Kind != Matrix {
		return s.Pixels()
	}
	across, down := s.Blocks()
	rows, _ := s.Matrix.Dims()
	return across * down * rows
}

// DrawRows chooses the m rows of one channel: in the order to show them for an
// instrument's kind, and ascending for the others. For Matrix, m is s.Rows().
func (s Setup) DrawRows(m, channel int, team *par.Team) []int32 {
	rng := seeded.New(s.Seed, seeded.Rows+seeded.Stream(channel))
	var keys []float32
	switch s.Kind {
	case DCT:
		keys = variableDensityKeys(s.Width, s.Height, float64(m)/float64(s.Pixels()), rng, team)
	case Lowpass:
		keys = frequencyKeys(s.Width, s.Height)
	case Scrambled:
		keys = uniformKeys(s.Pixels(), rng)
		keys[0] = 0 // no other row sees the mean
	case HaarDCT:
		keys = uniformKeys(s.Pixels(), rng)
	case Walsh:
		return s.walshRows(m, rng)
	case Fourier:
		return byKey(s.fourierKeys(rng), m)
	case Pixels:
		return byKey(uniformKeys(s.Pixels(), rng), m)
	case Matrix:
		return firstRows(m)
	}
	return smallest(keys, m, team)
}

// Operators returns A for each channel's rows, in the order given. They share
// scratch space.
func (s Setup) Operators(rows [][]int32, team *par.Team) []linop.Operator[float64] {
	if s.Kind == Matrix {
		return slices.Repeat([]linop.Operator[float64]{newMatrixOperator(s, team)}, len(rows))
	}
	return transformRows[float64](s, rows, team)
}

func transformRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	if s.Kind == Fourier {
		return newFourierRows[T](s, rows, team)
	}
	return subsample(newTransform[T](s, team), s.Pixels(), rows, team)
}
