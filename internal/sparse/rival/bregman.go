package rival

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// bregman is Yin, Osher, Goldfarb and Darbon's iteration: solve the penalised
// problem with FPC-BB, add the residual back to the data, and repeat.
//
// As published it heads for Ax = b and stops once ‖r‖ ≤ σ, which is not the
// optimum for that σ. To reach the optimum it adds back only what lies outside
// the ball of radius σ, which makes it the alternating direction method on
// Ax + e = b, ‖e‖ ≤ σ. The two agree when σ = 0.
func bregman(s *run, x []float64, sigma float64) {
	m, n := s.a.Dims()
	// The inner run fits b + shift, so its residual is r + shift.
	r, shift, owed, e := make([]float64, m), make([]float64, m), make([]float64, m), make([]float64, m)
	inner := *s
	inner.visitor = func(x, shifted []float64) bool {
		vec.Sub(r, shifted, shift)
		return s.visit(x, r)
	}
	p := &spectralShrinkage{descent: newDescent(&inner, x)}

	// The universal threshold for noise of norm σ.
	lambda := sigma * math.Sqrt(2*math.Log(float64(n))/float64(n))
	radius := 0.0
	if !s.published {
		lambda, radius = max(lambda, 1e-2*s.largestCorrelation()), sigma
	}
	balance := newBalancer(x, owed, 3)
	for tol := fpcStepTol; ; {
		p.fixedPoint(lambda, tol, p.iterate)
		if s.stopped || s.published && vec.Norm2(r) <= sigma {
			return
		}
		vec.AddScaled(owed, owed, 1, r)
		intoBall(e, owed, radius)
		vec.Sub(owed, owed, e)
		if !s.published {
			factor := balance.factor(p.x, owed)
			lambda *= factor
			vec.Scale(owed, factor, owed)
		}
		vec.Sub(shift, owed, e)

		// The next solve has to resolve this change in the data.
		vec.AddScaled(e, r, 1, shift)
		vec.Sub(p.r, p.r, e)
		tol = min(fpcStepTol, max(0.01*vec.Norm2(p.r)/vec.Norm2(p.x), 1e-14))
		copy(p.r, e)
		p.refresh()
		p.forget()
	}
}
