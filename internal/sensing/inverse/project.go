package inverse

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Project moves x to the nearest image whose residual is at most sigma, and
// returns the residual that x had before.
func (p *Problem[T]) Project(x []T, sigma float64) float64 {
	residual := p.Residual(x)
	switch {
	case residual <= sigma:
	case sigma == 0:
		p.pull(x, math.Inf(1))
	case p.Gains == nil:
		p.pull(x, residual/sigma-1)
	default:
		p.pull(x, p.multiplier(sigma))
	}
	return residual
}

// Blend moves x to the u that minimises ‖u − x‖² + weight·residual(u)², and
// returns the residual that x had before. The weight may be infinite.
func (p *Problem[T]) Blend(x []T, weight float64) float64 {
	residual := p.Residual(x)
	p.pull(x, weight)
	return residual
}

// pull is Blend with the misfit already computed. It leaves 1/(1 + weight·gain²)
// of each reading's misfit.
func (p *Problem[T]) pull(x []T, weight float64) {
	switch {
	case math.IsInf(weight, 1):
	case p.Gains == nil:
		vec.Scale(p.misfit, T(weight/(1+weight)), p.misfit)
	default:
		for i, gain := range p.Gains {
			p.misfit[i] *= T(1 - 1/(1+weight*float64(gain)*float64(gain)))
		}
	}
	u := &p.update
	for c := range p.Channels {
		p.AdjointChannel(u.step, p.misfit, c)
		u.plane = p.Plane(x, c)
		p.Team.Do((len(u.step)+updatePiece-1)/updatePiece, u.task)
	}
	u.plane = nil
}

// multiplier returns the weight with which pull leaves a residual of sigma.
// The reciprocal of that residual is concave and nearly linear in the weight, so
// Newton's method on it rises to the root in a few steps.
func (p *Problem[T]) multiplier(sigma float64) float64 {
	var weight float64
	for range 100 {
		var squares, slope float64
		for i, gain := range p.Gains {
			g := float64(gain)
			keep := 1 / (1 + weight*g*g)
			r := g * float64(p.misfit[i]) * keep
			squares += r * r
			slope += r * r * g * g * keep
		}
		excess := math.Sqrt(squares)/sigma - 1
		if !(excess > 1e-12) {
			break
		}
		weight += excess * squares / slope
	}
	return weight
}

const updatePiece = 1 << 14

// An update subtracts step from plane, a piece at a time.
type update[T simd.Float] struct {
	plane, step []T
	task        func(worker, i int)
}

func (u *update[T]) init(n int) {
	u.step = huge.Make[T](n)
	u.task = func(_, i int) {
		lo, hi := i*updatePiece, min((i+1)*updatePiece, n)
		vec.Sub(u.plane[lo:hi], u.plane[lo:hi], u.step[lo:hi])
	}
}
