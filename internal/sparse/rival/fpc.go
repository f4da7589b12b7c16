package rival

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// The defaults of Hale, Yin and Zhang's fixed-point continuation.
const (
	fpcShrinkage   = 4    // λ falls by this factor from stage to stage
	fpcStepTol     = 1e-4 // on the relative change of x
	fpcGradientTol = 0.2  // on ‖Aᵀr‖∞/λ − 1
)

// fpc is iterated shrinkage with continuation, at a fixed step that nears the
// limit of 2 as A gets wider.
func fpc(s *run, x []float64, lambda float64) {
	m, n := s.a.Dims()
	step := min(1+1.665*max(1-float64(m)/float64(n), 0), 1.999)
	p := newDescent(s, x)
	p.fixedPoint(lambda, 0, func(lambda float64) bool {
		p.proposeShrunk(step, lambda)
		return p.move(1)
	})
}

// fpcBB is fpc with Barzilai–Borwein steps.
func fpcBB(s *run, x []float64, lambda float64) {
	p := &spectralShrinkage{descent: newDescent(s, x)}
	p.fixedPoint(lambda, 0, p.iterate)
}

// fixedPoint is FPC's continuation. Its last stage ends when the relative
// change of x is within finalTol, or never if that is 0.
func (p *descent) fixedPoint(lambda, finalTol float64, iterate func(lambda float64) bool) {
	for current := max(0.99*p.dualNorm(p.g), lambda); iterate(current); {
		tol := finalTol
		if current > lambda {
			tol = fpcStepTol * math.Sqrt(current/lambda)
		}
		if tol == 0 || p.moved > tol*vec.Norm2(p.x) || p.dualNorm(p.g) > (1+fpcGradientTol)*current {
			continue
		}
		if current == lambda {
			return
		}
		current = max(current/fpcShrinkage, lambda)
	}
}

// A spectralShrinkage takes Barzilai–Borwein shrinkage steps, with Zhang and
// Hager's line search against a running mean of the objective.
type spectralShrinkage struct {
	*descent
	lambda, mean, weight float64
}

// forget starts the mean afresh, as a change of objective calls for.
func (p *spectralShrinkage) forget() { p.weight = 0 }

func (p *spectralShrinkage) iterate(lambda float64) bool {
	if lambda != p.lambda {
		p.lambda = lambda
		p.forget()
	}
	kept := 0.85 * p.weight
	p.weight = kept + 1
	p.mean = (kept*p.mean + p.objective(lambda)) / p.weight

	// By convexity ‖x + t d‖₁ is at most p.l1 + t·growth.
	growth := p.proposeShrunk(p.step, lambda) - p.l1
	slope := lambda*growth - p.rad
	t := 1.0
	for t*p.step > 1 && lambda*(p.l1+t*growth)+p.fitAt(t) > p.mean+sufficient*t*slope {
		t /= 2
	}
	return p.move(t)
}
