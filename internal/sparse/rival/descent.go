package rival

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

const (
	// sufficient is the share of the predicted decrease that line searches ask for.
	sufficient = 1e-4
	// longestStep bounds Barzilai–Borwein steps, whose curvature may vanish.
	longestStep = 1e10
)

// A descent is the state of a gradient method. Its iterations are a propose
// and a move, at one product each.
type descent struct {
	*run
	x, r, g []float64 // the point, b − Ax and Aᵀr, which is the negative gradient
	l1, fit float64   // ‖x‖₁ and ½‖r‖²

	d, ad         []float64 // the proposed direction and A d
	dd, adad, rad float64   // ‖d‖², ‖Ad‖² and rᵀAd
	moved         float64   // the length of the last move
	step          float64   // the Barzilai–Borwein step that the last move suggests
}

func newDescent(s *run, x []float64) *descent {
	m, n := s.a.Dims()
	p := &descent{
		run: s, x: x, r: s.residual(x), g: make([]float64, n),
		d: make([]float64, n), ad: make([]float64, m), step: 1,
	}
	p.refresh()
	return p
}

// refresh brings the norms and the gradient up to date with x and r.
func (p *descent) refresh() {
	p.l1, p.fit = vec.Norm1(p.x), vec.SumSquares(p.r)/2
	p.a.Adjoint(p.g, p.r)
}

func (p *descent) objective(lambda float64) float64 { return lambda*p.l1 + p.fit }

// propose measures the direction that the caller has left in d.
func (p *descent) propose() {
	p.a.Apply(p.ad, p.d)
	p.dd, p.adad, p.rad = vec.SumSquares(p.d), vec.SumSquares(p.ad), vec.Dot(p.r, p.ad)
}

// proposeShrunk proposes the way to the shrinkage of a gradient step, and
// returns the ℓ₁ norm there.
func (p *descent) proposeShrunk(step, lambda float64) float64 {
	vec.AddScaled(p.d, p.x, step, p.g)
	p.shrink(p.d, p.d, step*lambda)
	l1 := vec.Norm1(p.d)
	vec.Sub(p.d, p.d, p.x)
	p.propose()
	return l1
}

// fitAt returns ½‖r‖² at x + t d.
func (p *descent) fitAt(t float64) float64 { return p.fit - t*p.rad + t*t*p.adad/2 }

// move goes to x + t d, and reports whether the run goes on.
func (p *descent) move(t float64) bool {
	vec.AddScaled(p.x, p.x, t, p.d)
	vec.AddScaled(p.r, p.r, -t, p.ad)
	p.moved, p.step = t*math.Sqrt(p.dd), spectralStep(p.dd, p.adad)
	if !p.visit(p.x, p.r) {
		return false
	}
	p.refresh()
	return true
}

// spectralStep returns the inverse curvature ‖d‖²/‖Ad‖².
func spectralStep(dd, adad float64) float64 {
	if dd == 0 {
		return 1
	}
	return min(dd/adad, longestStep)
}

// continuation calls iterate with a λ that falls to the given one in geometric
// stages, and then stays. A stage ends when an iteration changes its objective
// by less than the fraction tol. Iterate is told which call is a stage's first.
func (p *descent) continuation(lambda float64, stages int, tol float64, iterate func(lambda float64, first bool) bool) {
	start := 0.8 * p.dualNorm(p.g)
	for stage := 1; !p.stopped; stage++ {
		final, current := stage == stages || start <= lambda, lambda
		if !final {
			current = geometric(start, lambda, stage-1, stages-1)
		}
		for first := true; ; first = false {
			before := p.objective(current)
			if !iterate(current, first) || !final && math.Abs(before-p.objective(current)) <= tol*before {
				break
			}
		}
	}
}
