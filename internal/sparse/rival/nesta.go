package rival

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// The settings of the paper's NESTA runs.
const (
	nestaSmoothing = 0.02
	nestaTol       = 1e-7
)

// nesta is Becker, Bobin and Candès's method: Nesterov's algorithm on the ℓ₁
// norm smoothed to a Huber function of width μ, over the set ‖Ax − b‖ ≤ σ.
type nesta struct {
	// stages is the number of values of μ; 1 is no continuation.
	stages int
}

func (m nesta) loop(s *run, x []float64, sigma float64) {
	p := newSmoothed(s, x, sigma)
	widest, mu := vec.NormInf(p.x), nestaSmoothing
	if !s.published {
		mu = widest / 100
	}
	recent := newWindow(10)
	for stage := 1; stage <= m.stages && !s.stopped; stage++ {
		tol := geometric(0.1, nestaTol, stage, m.stages)
		recent.reset()
		// The value oscillates, so it can cross its recent mean once by chance.
		calm := false
		p.minimise(geometric(widest, mu, stage, m.stages), func() bool {
			wasCalm := calm
			calm = recent.pushed > 0 && math.Abs(p.value/stat.Mean(recent.held(), nil)-1) <= tol
			recent.push(p.value)
			return calm && wasCalm
		})
	}
	if !s.published {
		p.sharpen(mu)
	}
}

// A smoothed is the state of NESTA. Residuals follow their points, and the
// projections of y and z share one product with Aᵀ.
type smoothed struct {
	*run
	sigma float64
	x, r  []float64
	// z is the prox-centre less the weighted sum of gradients, not yet projected.
	z, rz []float64
	// c is μ times the gradient at x, and value the smoothed norm there.
	c, ac []float64
	value float64
	// centre is μ times the dual prox-centre; nil stands for zero.
	centre []float64
	// Aᵀw is the projections' part of the last step.
	w, atw    []float64
	ry, wz, t []float64 // scratch
}

// newSmoothed starts from the feasible point nearest to x, or from zero at the
// least-norm solution, which is Aᵀb for orthonormal rows.
func newSmoothed(s *run, x []float64, sigma float64) *smoothed {
	m, n := s.a.Dims()
	short := func() []float64 { return make([]float64, m) }
	long := func() []float64 { return make([]float64, n) }
	p := &smoothed{
		run: s, sigma: sigma, x: x, r: s.residual(x), z: long(), c: long(), atw: long(),
		rz: short(), ac: short(), w: short(), ry: short(), wz: short(), t: short(),
	}
	if s.published {
		sigma = 0
	}
	s.gram.project(p.w, p.t, p.r, sigma)
	s.a.Adjoint(p.atw, p.w)
	vec.AddScaled(p.x, p.x, 1, p.atw)
	vec.Sub(p.r, p.r, p.t)
	return p
}

// minimise runs Nesterov's algorithm with x as the prox-centre, until done.
func (p *smoothed) minimise(mu float64, done func() bool) {
	// Under the sign constraint the negative side is quadratic throughout.
	lowest := -mu
	if p.nonNegative {
		lowest = math.Inf(-1)
	}
	copy(p.z, p.x)
	copy(p.rz, p.r)
	for k := 0.0; ; k++ {
		shifted := p.x
		if p.centre != nil {
			shifted = p.c
			vec.AddScaled(shifted, p.x, 1, p.centre)
		}
		vec.Clamp(p.c, shifted, lowest, mu)
		p.value = (vec.Dot(p.c, p.x) - vec.SumSquares(p.c)/2) / mu
		p.a.Apply(p.ac, p.c)
		alpha, tau := (k+1)/2, 2/(k+3)
		vec.AddScaled(p.z, p.z, -alpha, p.c)
		vec.AddScaled(p.rz, p.rz, alpha, p.ac)

		// The next x is τ P(z) + (1 − τ) P(x − c).
		vec.AddScaled(p.ry, p.r, 1, p.ac)
		p.gram.project(p.w, p.t, p.ry, p.sigma)
		vec.Combine(p.r, 1-tau, p.ry, tau-1, p.t)
		p.gram.project(p.wz, p.t, p.rz, p.sigma)
		vec.Sub(p.t, p.rz, p.t)
		vec.AddScaled(p.r, p.r, tau, p.t)
		vec.Combine(p.w, 1-tau, p.w, tau, p.wz)
		p.a.Adjoint(p.atw, p.w)
		vec.Combine(p.x, 1-tau, p.x, tau-1, p.c)
		vec.AddScaled(p.x, p.x, tau, p.z)
		vec.AddScaled(p.x, p.x, 1, p.atw)
		if !p.visit(p.x, p.r) || done() {
			return
		}
	}
}

// sharpen removes the bias of smoothing. A narrower μ would, but ever more
// slowly. Instead it moves the centre of the smoothing to the latest gradient,
// as the method of multipliers does, whenever that gradient is known to well
// within the move.
func (p *smoothed) sharpen(mu float64) {
	const longest = 1000
	p.centre = make([]float64, len(p.x))
	difference := make([]float64, len(p.x))
	balance := newBalancer(p.x, p.centre, 3)
	for !p.stopped {
		k := 0.0
		p.minimise(mu, func() bool {
			// At the minimum Aᵀw is c, times the weight that y and z give it.
			weight := (k + 1) * (k + 4) / (2 * (k + 3))
			k++
			vec.AddScaled(difference, p.c, -1/weight, p.atw)
			unknown := vec.Norm2(difference)
			vec.Sub(difference, p.c, p.centre)
			return unknown <= vec.Norm2(difference)/10 || k == longest
		})
		factor := balance.factor(p.x, p.c)
		mu *= factor
		vec.Scale(p.centre, factor, p.c)
	}
}
