package rival

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
)

// spgl1 is van den Berg and Friedlander's method: Newton steps along the Pareto
// curve, with spectral projected gradient steps on the LASSO between them.
func spgl1(s *run, x []float64, sigma float64) {
	p := newProjectedGradient(s, x)
	tau := p.l1
	if !s.published {
		tau = max(p.lowerBound(sigma), 0)
	}
	for before, updated := p.fit, false; ; {
		next := tau
		switch {
		case !s.published:
			next = p.safeRadius(tau, sigma)
		case !updated && p.settled(before, sigma):
			next = max(p.newton(tau, sigma), 0)
		}
		tau, updated, before = next, next != tau, p.fit
		if !p.iterate(tau) {
			return
		}
	}
}

// spg solves the LASSO.
func spg(s *run, x []float64, tau float64) {
	p := newProjectedGradient(s, x)
	for p.iterate(tau) {
	}
}

type projectedGradient struct {
	*descent
	ball   *l1ball.Ball[float64]
	recent *window
}

func newProjectedGradient(s *run, x []float64) *projectedGradient {
	return &projectedGradient{
		descent: newDescent(s, x), ball: l1ball.New[float64](len(x), nil, s.nonNegative), recent: newWindow(3),
	}
}

// iterate searches back along the projection arc until the fit beats the worst
// of the last three.
func (p *projectedGradient) iterate(tau float64) bool {
	if p.l1 > tau*(1+1e-9) {
		p.proposeProjected(0, tau)
		p.recent.reset()
		return p.move(1)
	}
	p.recent.push(p.fit)
	worst := slices.Max(p.recent.held())
	for step := p.step; ; step /= 2 {
		p.proposeProjected(step, tau)
		if step <= 1 || p.fitAt(1) <= worst-sufficient*p.rad {
			return p.move(1)
		}
	}
}

func (p *projectedGradient) proposeProjected(step, tau float64) {
	vec.AddScaled(p.d, p.x, step, p.g)
	p.ball.Project(p.d, p.d, tau)
	vec.Sub(p.d, p.d, p.x)
	p.propose()
}

// settled is SPGL1's default test for a Newton step: the fit has nearly stopped
// changing. Near the root it depends on the data's units.
func (p *projectedGradient) settled(before, sigma float64) bool {
	change, norm := math.Abs(p.fit-before), math.Sqrt(2*p.fit)
	if norm > 2*sigma {
		return change <= 1e-4*p.fit
	}
	return change <= 0.1*p.fit*math.Abs(norm-sigma)
}

func (p *projectedGradient) newton(tau, sigma float64) float64 {
	norm := math.Sqrt(2 * p.fit)
	return tau + (norm-sigma)*norm/p.dualNorm(p.g)
}

// lowerBound is the least optimal ‖x‖₁ that the current residual allows.
func (p *projectedGradient) lowerBound(sigma float64) float64 {
	slope := p.dualNorm(p.g)
	if slope == 0 {
		return 0
	}
	return (vec.Dot(p.b, p.r) - sigma*math.Sqrt(2*p.fit)) / slope
}

// safeRadius steps to the lower bound once that is half a Newton step away. An
// inexact Newton step can pass the root, and with σ = 0 never comes back. It
// spends half the tolerance, because rounding spoils the bounds near the root.
func (p *projectedGradient) safeRadius(tau, sigma float64) float64 {
	if bound := p.lowerBound(sigma); bound > tau && bound >= (tau+p.newton(tau, sigma))/2 {
		return bound * (1 + p.tol/2)
	}
	return tau
}
