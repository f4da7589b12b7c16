package pareto

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A sharpener improves the dual bound without moving x.
//
// The bound divides by the largest element of Aᵀr, so a few stragglers spoil it
// long after x is good. They are mostly short columns, which a step of 1/L
// hardly moves. The sharpener takes far longer steps with a copy of r: Polyak's
// steps towards the set where no element is above λ.
type sharpener[T simd.Float] struct {
	r         []T
	size      T   // of the step
	notBefore int // the iteration of the next attempt

	excess, image, step *reduce.Pass
}

const (
	sharpenSteps = 8
	// Near the solution the stragglers are gone, so tighter gaps gain nothing.
	sharpenFrom = 0.01
)

func (d *descent[T]) bindSharpener(team *par.Team) {
	s := &d.sharpener
	squares := func(v *[]T) *reduce.Pass {
		return reduce.New(len(*v), team, func(lo, hi int) (t reduce.Totals) {
			t.Sum[0] = vec.SumSquares((*v)[lo:hi])
			return t
		})
	}
	s.excess, s.image = squares(&d.next), squares(&d.rNext)
	s.step = reduce.New(len(s.r), team, func(lo, hi int) (t reduce.Totals) {
		r := s.r[lo:hi]
		vec.AddScaled(r, r, -s.size, d.rNext[lo:])
		t.Sum[0], t.Sum[1] = vec.Dot(r, d.mon.b[lo:]), vec.SumSquares(r)
		return t
	})
}

// worthSharpening reports whether a better bound is all that x lacks, and
// whether dual would amply give one but for its stragglers.
func (d *descent[T]) worthSharpening(dual Dual) bool {
	c, at := d.mon.cert, d.at
	if c.goal.Form != Sigma || c.gapTol < sharpenFrom || d.mon.Iterations() < d.sharpener.notBefore ||
		at.residual > c.ResidualLimit() || c.Met(at.residual, at.l1) {
		return false
	}
	dual.Slope = at.lambda
	c.Add(dual) // to the copy only
	return c.Gap(at.residual, at.l1) <= c.gapTol/2
}

// sharpen raises the bound until x meets the tolerances, for a few steps at
// most. It overwrites next and rNext.
func (d *descent[T]) sharpen() {
	s, c := &d.sharpener, &d.mon.cert
	s.notBefore, s.size = d.mon.Iterations()*4/3+2, 0
	copy(s.r, d.r)
	for i := 0; ; i++ {
		sums := s.step.Run().Sum
		d.mon.Adjoint(d.next, s.r)
		dual := Dual{Dot: sums[0], Norm: math.Sqrt(sums[1]), Slope: d.ball.DualNorm(d.next)}
		if !d.mon.Finite(dual.Dot + dual.Norm + dual.Slope) {
			return
		}
		if c.Add(dual); i == sharpenSteps || c.Met(d.at.residual, d.at.l1) || dual.Slope <= d.at.lambda {
			return
		}
		d.ball.Shrink(d.next, d.next, d.at.lambda)
		d.mon.Apply(d.rNext, d.next)
		image := s.image.Run().Sum[0]
		if !d.mon.Finite(image) || image == 0 {
			return
		}
		s.size = T(s.excess.Run().Sum[0] / image)
	}
}
