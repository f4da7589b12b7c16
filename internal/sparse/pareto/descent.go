package pareto

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
)

// A descent is Nesterov's method with one projection and two products an
// iteration:
//
//	y  = x + β(x − previous x)
//	x⁺ = proj₁(y + Aᵀ(b − Ay)/L, τ)
//
// The residual of y is the same combination of two known residuals.
type descent[T simd.Float] struct {
	mon  *Monitor[T]
	ball *l1ball.Ball[T]
	root rootFinder
	data []T // b, unless the multiplier has shifted it

	// The vectors change places after each step. next starts it as the gradient,
	// and ry as the previous residual. y is never stored.
	x, previous, next []T
	r, ry, rNext      []T

	at        state
	lipschitz float64
	decay     float64 // L shrinks by this factor while the curvature allows
	age       int     // iterations since the momentum was dropped
	stride    float64 // ‖x − previous x‖²

	passes     passes[T]
	sharpener  sharpener[T]
	multiplier *multiplier[T] // for basis pursuit only
}

const (
	// Sparse steps meet far less curvature than ‖A‖². The steps from a dense
	// start do not, and suffer more from an L that is too small.
	sparseDecay, denseDecay = 0.97, 0.99
	// A step that meets this multiple of L is taken again.
	tooCurved = 2.5
	// The momentum is dropped only while λ changes by less than this share: a
	// moving goal makes any direction look wrong.
	steady = 0.03
)

// A state is what the root finder knows of an iterate.
type state struct {
	residual, l1 float64
	lambda       float64 // L times the threshold that gave it
	motion       float64 // L‖x − previous x‖²
}

// relativeMotion estimates the share of ‖r‖² that is due to unfinished work.
func (s state) relativeMotion() float64 {
	if s.motion == 0 {
		return 0
	}
	return s.motion / (s.residual * s.residual)
}

func newDescent[T simd.Float](s *Solver[T], mon *Monitor[T], x []T) *descent[T] {
	d := &descent[T]{
		mon: mon, ball: mon.NewBall(s.team), decay: sparseDecay, data: mon.b,
		root: rootFinder{cert: &mon.cert, hint: mon.opts.Lambda, target: mon.cert.goal.Value},
		x:    x, previous: s.points[0], next: s.points[1], r: s.residuals[0], ry: s.residuals[1], rNext: s.residuals[2],
		sharpener: sharpener[T]{r: s.residuals[3]},
	}
	d.prepareMultiplier()
	d.bind(s.team)
	d.bindSharpener(s.team)
	if mon.opts.Lambda > 0 {
		d.decay = denseDecay
	}
	d.at.l1 = mon.Admit(d.ball, x)
	if d.at.l1 == 0 {
		copy(d.r, mon.b)
		d.at.residual = mon.cert.normB
	} else {
		d.at.residual, _ = d.residual(d.r, x)
	}
	return d
}

// iterate moves x one step and returns its residual, unless the monitor finds
// a fault.
func (d *descent[T]) iterate() float64 {
	dual, ok := d.step()
	switch {
	case !ok:
	case d.multiplier != nil:
		return d.steerMultiplier()
	case d.worthSharpening(dual):
		d.sharpen()
	}
	return d.at.residual
}

// step takes Nesterov's step and returns the dual that it met.
func (d *descent[T]) step() (dual Dual, ok bool) {
	beta := float64(d.age) / float64(d.age+3)
	dual = d.extrapolate(beta)
	d.mon.Adjoint(d.next, d.ry)
	start := d.lipschitz == 0
	if start {
		d.lipschitz, d.at.lambda = d.firstCurvature(dual), d.ball.DualNorm(d.next)
	}
	floor, penalised := d.root.floor(d.at, start), d.multiplier != nil && d.multiplier.engaged
	if penalised {
		floor = d.multiplier.lambda
	}
	for {
		var m move
		if m, dual.Slope = d.descend(floor); !d.mon.Finite(m.l1) || !d.mon.Bound(dual) {
			return dual, false
		}
		// Two shrinkages add up to one, so the projection can follow the floor's.
		if tau := d.root.tau(d.at, dual, start); m.l1 > tau && !penalised {
			m = d.project(tau)
			m.lambda += floor
		}
		if m.residual, m.image = d.residual(d.rNext, d.next); !d.mon.Finite(m.residual) {
			return dual, false
		}
		if d.adapt(m, start && d.at.l1 == 0) {
			d.accept(m, beta, dual.Slope)
			return dual, true
		}
		d.mon.Adjoint(d.next, d.ry) // the step has overwritten the gradient
	}
}

// firstCurvature returns a lower bound on ‖A‖² from the products made so far.
func (d *descent[T]) firstCurvature(dual Dual) float64 {
	if squares := vec.SumSquares(d.next); squares > 0 {
		return squares / (dual.Norm * dual.Norm)
	}
	if image := vec.SquaredDistance(d.mon.b, d.r); image > 0 {
		return image / vec.SumSquares(d.x)
	}
	return 1
}

// A move is a step that has been made into next, but not yet accepted.
type move struct {
	state
	fromY, fromX float64 // squared distances
	image        float64 // ‖A(next − y)‖²
}

// adapt fits L to the curvature along the move, and reports whether the move
// was short enough to keep. The first move from zero replaces the guess at L.
func (d *descent[T]) adapt(m move, replace bool) bool {
	noise := 16 * simd.Epsilon[T]() * max(d.mon.cert.normB, m.residual)
	if m.fromY == 0 || m.image <= noise*noise {
		return true
	}
	curvature, used := m.image/m.fromY, d.lipschitz
	d.mon.Curvature(curvature)
	if d.lipschitz = max(curvature, used*d.decay); replace {
		d.lipschitz = curvature
	}
	return !(curvature > tooCurved*used)
}

func (d *descent[T]) accept(m move, beta, slope float64) {
	// By the law of cosines, this says that (next − y)·(next − x) < 0.
	uphill := m.fromY+m.fromX < beta*beta*d.stride
	if d.age++; uphill && math.Abs(m.lambda-d.at.lambda) <= steady*max(m.lambda, slope) {
		d.age = 0
	}
	d.x, d.previous, d.next = d.next, d.x, d.previous
	d.r, d.ry, d.rNext = d.rNext, d.r, d.ry
	d.at, d.stride = m.state, m.fromX
	if m.l1 > 0 {
		d.mon.result.Lambda = m.lambda // steadier than the slope
	}
}
