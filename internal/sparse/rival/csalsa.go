package rival

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// C-SALSA's two penalties are the user's to tune. These suit the paper's
// problems; on others, a balancer sets the threshold.
const (
	// csalsaRatio is μ₁/μ₂.
	csalsaRatio = 0.1
	// The threshold 1/μ₁ falls by csalsaDecay an iteration, from ‖Aᵀb‖∞ to
	// csalsaFloor times the noise level σ/√m.
	csalsaDecay = 0.9
	csalsaFloor = 10
)

// csalsa is Afonso, Bioucas-Dias and Figueiredo's method: alternating
// directions on min ‖x‖₁ subject to x = u, b − Au = e and ‖e‖ ≤ σ.
func csalsa(s *run, x []float64, sigma float64) {
	m, n := s.a.Dims()
	r, e := s.residual(x), make([]float64, m)
	intoBall(e, r, sigma)
	// dx and de are the scaled multipliers. adx = A dx follows dx, for free.
	dx, adx, de := make([]float64, n), make([]float64, m), make([]float64, m)
	v, rv, w, aaw := make([]float64, n), make([]float64, m), make([]float64, m), make([]float64, m)

	threshold := s.largestCorrelation()
	floor := csalsaFloor * sigma / math.Sqrt(float64(m))
	if !s.published {
		threshold /= 10
	}
	balance := newBalancer(x, dx, 20)
	for {
		// u = x + dx + Aᵀw minimises μ₁‖u − x − dx‖² + μ₂‖b − Au − e − de‖².
		vec.Sub(rv, r, adx)
		vec.Sub(rv, rv, e)
		vec.Sub(rv, rv, de)
		s.gram.solve(w, aaw, rv, csalsaRatio)
		s.a.Adjoint(v, w)

		// v = u − dx and rv = b − Av.
		vec.AddScaled(v, v, 1, x)
		vec.Sub(rv, r, aaw)
		// The ball's argument is b − Au − de.
		vec.Sub(w, rv, adx)
		vec.Sub(w, w, de)
		intoBall(e, w, sigma)

		s.shrink(x, v, threshold)
		s.a.Apply(r, x)
		vec.Sub(r, s.b, r)
		if !s.visit(x, r) {
			return
		}

		vec.Sub(dx, x, v)
		factor := min(max(csalsaDecay, floor/threshold), 1)
		if !s.published {
			factor = balance.factor(x, dx)
		}
		if factor != 1 {
			threshold *= factor
			vec.Scale(dx, factor, dx)
		}
		vec.Combine(adx, factor, rv, -factor, r)
		vec.Combine(de, factor, e, -factor, w)
	}
}
