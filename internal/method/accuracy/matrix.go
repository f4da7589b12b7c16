package accuracy

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
)

// A user's matrix has no rows beyond those that were measured. If it is random, though, the
// directions that it measures are like any others.

// poolOfMatrix leaves out the readings of outstanding gain, such as the mean of 0/1 masks.
func (e *estimator) poolOfMatrix(channel sensing.Channel, draw lots, part int) (*pool, error) {
	const outstanding = 3
	typical, median := make([]bool, len(channel.Y)), 0.0
	if channel.Gains != nil {
		median = slices.Sorted(slices.Values(channel.Gains))[len(channel.Gains)/2]
	}
	p := &pool{}
	for i := range typical {
		typical[i] = channel.Gains == nil || channel.Gains[i] < outstanding*median
		if its, lot := draw.of(int32(i)); its == part && typical[i] {
			p.candidates = append(p.candidates, candidate{reading: i, miss: 1, lot: lot})
		}
	}
	if !e.isImpartial(typical) {
		return nil, unknowable("the matrix favours some sizes of detail, so its readings do not stand for what it leaves out")
	}
	p.addUnmeasured(1, e.System.Setup.Pixels()-len(channel.Y))
	return p, nil
}

// isImpartial reports whether the typical readings catch as much of some broad ripples as
// the unmeasured directions hold, one with another.
func (e *estimator) isImpartial(typical []bool) bool {
	const tolerance = 2
	width, probe := e.p.Width, make([]float64, e.System.Setup.Pixels())
	for i := range probe {
		x, y := float64(i%width), float64(i/width)
		probe[i] = math.Cos(0.5*x+0.2*y) + math.Cos(0.15*x-0.4*y)
	}
	response := make([]float64, len(e.p.Y))
	e.p.ApplyBlock(response, probe, 0)
	response = e.p.Part(response, 0)
	var caught, count float64
	for i, v := range response {
		if typical[i] {
			caught, count = caught+v*v, count+1
		}
	}
	left := (vec.SumSquares(probe) - vec.SumSquares(response)) / float64(len(probe)-len(response))
	return caught/count < tolerance*left && left < tolerance*caught/count
}

// keepRows returns the basis of a system, with only some rows of each channel.
func keepRows[T simd.Float](whole *sensing.System, basis sensing.Basis[T], kept []int32) sensing.Basis[T] {
	return func(sys *sensing.System, team *par.Team) []linop.Operator[T] {
		a := basis(whole, team)[0] // all channels have the same
		m, _ := a.Dims()
		return slices.Repeat([]linop.Operator[T]{&someRows[T]{a, kept, make([]T, m)}}, len(sys.Channels))
	}
}

// someRows is a part of an operator with orthonormal rows.
type someRows[T simd.Float] struct {
	whole linop.Operator[T]
	kept  []int32
	all   []T
}

func (a *someRows[T]) Dims() (m, n int) {
	_, n = a.whole.Dims()
	return len(a.kept), n
}

func (a *someRows[T]) Apply(dst, x []T) {
	a.whole.Apply(a.all, x)
	for k, i := range a.kept {
		dst[k] = a.all[i]
	}
}

func (a *someRows[T]) Adjoint(dst, y []T) {
	clear(a.all)
	for k, i := range a.kept {
		a.all[i] = y[k]
	}
	a.whole.Adjoint(dst, a.all)
}
