package accuracy

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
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
		if !e.p.OrthonormalRows() && i == 0 { // the mean is gathered there
			typical[i] = false
		}
		if its, lot := draw.of(int32(i)); its == part && typical[i] {
			p.candidates = append(p.candidates, candidate{reading: i, miss: 1, lot: lot})
		}
	}
	// An impartial matrix catches as much of some broad ripples as a random direction holds.
	pixels, width := e.System.Setup.Pixels(), e.p.Width
	probe := make([]float64, pixels)
	for i := range probe {
		x, y := float64(i%width), float64(i/width)
		probe[i] = math.Cos(0.5*x+0.2*y) + math.Cos(0.15*x-0.4*y)
	}
	caught, all := e.respond(probe, typical)
	rows := float64(pixels - len(typical)) // that the held readings stand for
	expected := (vec.SumSquares(probe) - all) / rows
	if !e.p.OrthonormalRows() {
		white, rng := make([]float64, pixels), seeded.New(0, seeded.Probe)
		for i := range white {
			white[i] = rng.Normal()
		}
		rowEnergy, _ := e.respond(white, typical)
		rows, expected = float64(pixels)/rowEnergy, rowEnergy*vec.SumSquares(probe)/float64(pixels)
	}
	const tolerance = 2
	if !(caught < tolerance*expected && expected < tolerance*caught) {
		return nil, unknowable("the matrix favours some sizes of detail, so its readings do not stand for what it leaves out")
	}
	class, _ := classOf(1)
	p.unmeasured[class] = rows
	return p, nil
}

// respond returns the mean square of a plane's typical readings, and the sum of squares of all.
func (e *estimator) respond(plane []float64, typical []bool) (mean, all float64) {
	response, count := make([]float64, len(e.p.Y)), 0.0
	e.p.ApplyBlock(response, plane, 0)
	for i, v := range e.p.Part(response, 0) {
		if all += v * v; typical[i] {
			mean, count = mean+v*v, count+1
		}
	}
	return mean / count, all
}

// keepRows returns the basis of a system, with only some rows of each channel.
func keepRows[T simd.Float](whole *sensing.System, basis sensing.Basis[T], kept []int32) sensing.Basis[T] {
	return func(sys *sensing.System, team *par.Team) []linop.Operator[T] {
		a := basis(whole, team)[0] // all channels have the same
		m, _ := a.Dims()
		return slices.Repeat([]linop.Operator[T]{&someRows[T]{a, kept, make([]T, m)}}, len(sys.Channels))
	}
}

// someRows is an operator without some of its rows.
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
