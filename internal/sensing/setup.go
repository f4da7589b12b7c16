// Package sensing holds the sensing operators, in both precisions, and draws
// their rows.
//
// Recovery methods need orthonormal rows, which instruments do not always have.
// A System therefore presents any operator as A = U diag(gains) Vᵀ, where Vᵀ has
// orthonormal rows, with the readings expressed in that basis.
package sensing

import (
	"github.com/parnes-cs/parnes/internal/linop"
	"github.com/parnes-cs/parnes/internal/par"
	"github.com/parnes-cs/parnes/internal/seeded"
)

// A Kind is a family of sensing operators, spelled as in measure.Sensing.
type Kind string

// The kinds.
const (
	DCT       Kind = "dct"
	HaarDCT   Kind = "haar-dct"
	Scrambled Kind = "scrambled"
	Lowpass   Kind = "lowpass"
)

// A Setup is all that defines an operator apart from the choice of rows. Its
// users have validated it.
type Setup struct {
	Kind          Kind
	Width, Height int
	Seed          uint64
}

// Pixels returns the number of pixels in a channel.
func (s Setup) Pixels() int { return s.Width * s.Height }

// DrawRows chooses the m rows of one channel, in ascending order.
func (s Setup) DrawRows(m, channel int) []int32 {
	rng := seeded.New(s.Seed, seeded.Rows+seeded.Stream(channel))
	var keys []float32
	switch s.Kind {
	case DCT:
		keys = variableDensityKeys(s.Width, s.Height, rng)
	case Lowpass:
		keys = frequencyKeys(s.Width, s.Height)
	case Scrambled:
		keys = uniformKeys(s.Pixels(), rng)
		keys[0] = 0 // no other row sees the mean
	case HaarDCT:
		keys = uniformKeys(s.Pixels(), rng)
	}
	return smallest(keys, m)
}

// Operators returns A for each channel's rows, in the order given. They share
// scratch space.
func (s Setup) Operators(rows [][]int32, team *par.Team) []linop.Operator[float64] {
	return subsample(newTransform[float64](s, team), s.Pixels(), rows, team)
}
