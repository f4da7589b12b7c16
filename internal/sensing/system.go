package sensing

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A System is a set of readings y of A x, rewritten so that for every x
//
//	‖A x − y‖² = Σ over channels of ‖Gains · (Vᵀx − Y)‖² + Unexplained².
//
// It has a channel for each plane of x, or one channel for them all.
type System struct {
	Setup    Setup
	Channels []Channel
	// Single and Double give each channel's Vᵀ.
	Single Basis[float32]
	Double Basis[float64]
	// Steps is 0 if Vᵀ has orthonormal rows. Otherwise its norm is at most 1, and a
	// move toward the readings takes up to this many gradient steps.
	Steps int
	// Ratio is the share of the image that the readings determine, where their
	// count does not tell it. It is otherwise 0.
	Ratio float64

	// Unexplained is the norm of the part of y that no image could produce,
	// such as the disagreement between repeats of one pattern.
	Unexplained float64
	// Redundant is the number of readings beyond the rank of A: the degrees of
	// freedom in Unexplained.
	Redundant int
	// Noise is the deviation of a reading's error if posing the system has
	// estimated it, and otherwise 0.
	Noise float64

	// NonNegative says that no pixel is below zero, whatever the image's depth allows.
	NonNegative bool
	// Ceiling, unless it is 0, is a value that the readings show no pixel to exceed.
	Ceiling float64

	// Finish, if not nil, turns the recovered planes into those to deliver, in place.
	Finish func(pix []float64)
	// Restores says that Finish puts the readings back, so that nothing is gained by
	// fitting the image to them first.
	Restores bool
	// Warnings are doubts about the readings, for the user.
	Warnings []string
}

// A Basis makes the operators Vᵀ of a system's channels. They may share scratch space.
type Basis[T simd.Float] func(sys *System, team *par.Team) []linop.Operator[T]

// A Channel holds the readings of one plane, or of all, in the basis U.
type Channel struct {
	Y []float64
	// Gains are positive. Nil means that all are 1.
	Gains []float64
	// Rows are the transform's rows that make up Vᵀ, in ascending order. They are nil
	// if Vᵀ is not made of such rows, and then all channels have the same.
	Rows []int32
}

// SameRows reports whether two channels of a system have the same operator and gains.
func (c Channel) SameRows(other Channel) bool {
	return slices.Equal(c.Rows, other.Rows) && slices.Equal(c.Gains, other.Gains)
}

// Bases returns Vᵀ for each channel.
func Bases[T simd.Float](sys *System, team *par.Team) []linop.Operator[T] {
	if single, ok := any(sys.Single).(Basis[T]); ok {
		return single(sys, team)
	}
	return any(sys.Double).(Basis[T])(sys, team)
}

// Readings returns the number of readings in all channels.
func (sys *System) Readings() (count int) {
	for _, channel := range sys.Channels {
		count += len(channel.Y)
	}
	return count
}

// With returns a system of other planes, measured as those of sys are, with
// nothing unexplained.
func (sys *System) With(channels []Channel) *System {
	other := &System{Setup: sys.Setup, Channels: channels, Single: sys.Single, Double: sys.Double, Steps: sys.Steps}
	other.Setup.Planes = len(channels)
	return other
}

// Reduce poses the system of a plane-wise kind from each plane's rows and readings.
// The result may share memory with the arguments. It takes long only for a kind
// that has a large matrix to factorise.
func Reduce(ctx context.Context, s Setup, rows [][]int32, y [][]float64, team *par.Team) (*System, error) {
	kind := s.Kind.Planewise
	s.Planes = len(rows)
	sys := &System{Setup: s, Single: basisOf(kind.Single), Double: basisOf(kind.Double)}
	var sorted *repeats
	for c := range rows {
		if c == 0 || !slices.Equal(rows[c], rows[c-1]) {
			sorted = newRepeats(rows[c])
		}
		channel, unexplained := sorted.merge(y[c])
		sys.Channels = append(sys.Channels, channel)
		sys.Unexplained = math.Hypot(sys.Unexplained, unexplained)
		sys.Redundant += len(y[c]) - len(channel.Y)
	}
	if kind.Reduce != nil {
		if err := kind.Reduce(ctx, sys, team); err != nil {
			return nil, err
		}
	}
	return sys, nil
}

func basisOf[T simd.Float](operators func(Setup, [][]int32, *par.Team) []linop.Operator[T]) Basis[T] {
	return func(sys *System, team *par.Team) []linop.Operator[T] {
		rows := make([][]int32, len(sys.Channels))
		for c, channel := range sys.Channels {
			rows[c] = channel.Rows
		}
		return operators(sys.Setup, rows, team)
	}
}
