package rival

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// A search finds the parameter p of a method's own form, λ or σ, whose solution
// also meets the judge's goal. It takes secant steps on log p, and solves each
// problem only until it is plain on which side of the goal the solution lies.
type search struct {
	*judge
	method loop
	gram   gram
	form   pareto.Form
	// floor is the least-squares residual. The method's σ is √(floor² + p²).
	floor float64
}

// find searches below largest, the p whose solution is zero, until the solve is over.
func (s search) find(largest float64) {
	top := math.Log(largest)
	lo, hi := math.Inf(-1), top
	before, missBefore := top, math.NaN()
	for u, care := top-1, 0.05; ; {
		miss := s.try(math.Exp(u), care)
		if s.over() {
			return
		}
		if miss > 0 {
			hi = u
		} else {
			lo = u
		}
		if hi-lo <= 1e-3*math.Abs(miss)*min(top-lo, 1) && care > 1e-8 {
			// An inexact solve has put an end of the bracket on the wrong side.
			lo, hi, care = math.Inf(-1), top, care/10
			missBefore = math.NaN()
		}
		slope := (miss - missBefore) / (u - before)
		if !(slope > 0) {
			slope = 1
		}
		before, missBefore = u, miss
		if u -= min(max(miss/slope, -2), 2); !(lo < u && u < hi) {
			u = (max(lo, hi-2) + hi) / 2
		}
	}
}

// try runs the method at p until its error is the fraction care of its miss.
func (s search) try(p, care float64) (miss float64) {
	given := pareto.Goal{Form: s.form, Value: math.Hypot(s.floor, p)}
	s.run(s.method, s.gram, given, func(r []float64) bool {
		miss = min(max(s.miss(r), -10), 10)
		inexact := s.given.Gap(s.residual, s.l1)
		if s.form == pareto.Sigma {
			inexact = max(inexact, math.Abs(s.residual*s.residual-given.Value*given.Value)/(2*p*p))
		}
		if s.nonNegative && s.l1 > 0 {
			inexact = max(inexact, 1-floats.Sum(s.x)/s.l1)
		}
		if s.goal.Form == pareto.Sigma && s.residual > 1e-7 && inexact > max(care*s.residual, s.tol/4) {
			// On the way to a small σ the support and the bound have to be
			// found early: later, steps are short and rounding spoils bounds.
			return false
		}
		return inexact <= care*min(math.Abs(miss), 1)
	})
	return miss
}

// miss measures the last iterate against the goal, on a logarithmic scale. It
// grows with p, and is zero at the goal.
func (s search) miss(r []float64) float64 {
	switch s.goal.Form {
	case pareto.Sigma:
		return math.Log(2 * s.residual / (s.goal.Value + s.asked.ResidualLimit()))
	case pareto.Tau:
		return math.Log(s.goal.Value / s.l1)
	}
	return math.Log(s.lambda(r, s.l1) / s.goal.Value)
}

// lambda estimates the λ of a solution from its residual: rᵀAx = λ‖x‖₁.
func (j *judge) lambda(r []float64, l1 float64) float64 {
	switch {
	case j.dual.Norm == 0 && l1 == 0:
		return 0
	case l1 == 0:
		return j.dual.Slope / j.dual.Norm * vec.Norm2(r)
	}
	return max(vec.Dot(r, j.b)-vec.SumSquares(r), 0) / l1
}
