package pareto

import (
	"math"

	"github.com/parnes-cs/parnes/internal/l1ball"
	"github.com/parnes-cs/parnes/internal/simd"
	"github.com/parnes-cs/parnes/internal/vec"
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

	// The vectors change places after each step. y starts it as the previous x,
	// and next as the gradient; likewise for their residuals.
	x, y, next   []T
	r, ry, rNext []T

	at        state
	lipschitz float64
	decay     float64 // L shrinks by this factor while the curvature allows
	run       int     // iterations since the momentum was dropped
	stride    float64 // ‖x − previous x‖²

	passes passes[T]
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

// unrest estimates the share of ‖r‖² that is due to unfinished work.
func (s state) unrest() float64 {
	if s.motion == 0 {
		return 0
	}
	return s.motion / (s.residual * s.residual)
}

func newDescent[T simd.Float](s *Solver[T], mon *Monitor[T], x []T) *descent[T] {
	d := &descent[T]{
		mon: mon, ball: l1ball.NewParallel(len(x), mon.opts.Weights, mon.opts.NonNegative, s.team),
		root: newRootFinder(&mon.cert, mon.opts.Lambda), decay: sparseDecay,
		x: x, y: s.points[0], next: s.points[1], r: s.residuals[0], ry: s.residuals[1], rNext: s.residuals[2],
	}
	d.bind(s.team)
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

// iterate moves x one step, unless the monitor finds a fault.
func (d *descent[T]) iterate() {
	beta := float64(d.run) / float64(d.run+3)
	dual := d.extrapolate(beta)
	if dual.Slope = d.gradient(); !d.mon.Bound(dual) {
		return
	}
	fresh := d.lipschitz == 0
	if fresh {
		d.lipschitz = d.firstCurvature(dual)
	}
	aim := d.root.next(d.at, dual)
	for again := false; ; again = true {
		move := d.step(aim, again)
		if !d.mon.Finite(move.residual + move.l1) {
			return
		}
		if d.adapt(move, fresh && d.at.l1 == 0) {
			d.accept(move, beta)
			if move.l1 > 0 {
				d.mon.result.Lambda = move.lambda // steadier than the slope
			}
			return
		}
		d.gradient() // the step has overwritten it
	}
}

// gradient sets next = Aᵀ(b − Ay) and returns its dual norm.
func (d *descent[T]) gradient() float64 {
	d.mon.Adjoint(d.next, d.ry)
	return d.ball.DualNorm(d.next)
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

// step turns the gradient in next into the next point. Two shrinkages add up to
// one, so it shrinks by the floor at once and projects only if it has to.
func (d *descent[T]) step(aim aim, again bool) move {
	theta := aim.lambda / d.lipschitz
	m := d.descend(theta, again)
	if m.l1 > aim.tau {
		more := d.ball.Threshold(d.next, aim.tau)
		m = d.shrink(more)
		m.l1 = l1ball.Confine(d.next, m.l1, aim.tau)
		theta += more
	}
	m.lambda, m.motion = theta*d.lipschitz, m.fromX*d.lipschitz
	m.residual, m.image = d.residual(d.rNext, d.next)
	return m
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

func (d *descent[T]) accept(m move, beta float64) {
	// By the law of cosines, this says that (next − y)·(next − x) < 0.
	uphill := m.fromY+m.fromX < beta*beta*d.stride
	if d.run++; uphill && math.Abs(m.lambda-d.at.lambda) <= steady*m.lambda {
		d.run = 0
	}
	d.x, d.y, d.next = d.next, d.x, d.y
	d.r, d.ry, d.rNext = d.rNext, d.r, d.ry
	d.at, d.stride = m.state, m.fromX
}
