package pareto

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
)

// passes are a descent's trips through its vectors, and their arguments. An
// iteration that does not project makes each once.
type passes[T simd.Float] struct {
	extrapolate, advance, subtract *reduce.Pass
	stride                         stride[T]
	product                        []T
	ones                           []T // a block of weights for advance, where groups leave the real ones to the ball
}

func (d *descent[T]) bind(team *par.Team) {
	p, b := &d.passes, d.mon.b
	p.extrapolate = reduce.New(len(b), team, func(lo, hi int) reduce.Totals {
		if p.stride.beta == 0 {
			copy(d.ry[lo:hi], d.r[lo:]) // at the start, ry may hold anything
		}
		return extrapolate(d.ry[lo:hi], d.r[lo:], b[lo:], p.stride.beta)
	})
	if d.mon.opts.Groups.Any() {
		p.ones = slices.Repeat([]T{1}, reduce.Block)
	}
	p.advance = reduce.New(len(d.x), team, d.advanceBlock)
	p.subtract = reduce.New(len(b), team, func(lo, hi int) reduce.Totals {
		return subtract(p.product[lo:hi], d.data[lo:], d.ry[lo:])
	})
}

func (d *descent[T]) advanceBlock(lo, hi int) (t reduce.Totals) {
	previous := d.previous
	if d.passes.stride.beta == 0 {
		previous = d.x // at the start, the other may hold anything
	}
	if ones := d.passes.ones; ones != nil {
		return advance(d.next[lo:hi], d.x[lo:], previous[lo:], ones, true, d.passes.stride)
	}
	even := len(d.mon.opts.Weights) < len(d.x)
	for lo < hi {
		w := d.ball.Weights(lo, hi)
		t.Add(advance(d.next[lo:lo+len(w)], d.x[lo:], previous[lo:], w, even, d.passes.stride))
		lo += len(w)
	}
	return t
}

// extrapolate forms ry, the residual of y, and returns its dual but for the slope.
func (d *descent[T]) extrapolate(beta float64) Dual {
	d.passes.stride.beta = T(beta)
	sums := d.passes.extrapolate.Run().Sum
	return Dual{Dot: sums[0], Norm: math.Sqrt(sums[1])}
}

// descend replaces the gradient in next by the step from y, shrunk by lambda/L.
// It also returns the gradient's dual norm.
func (d *descent[T]) descend(lambda float64) (m move, slope float64) {
	return d.advance(1, 1/d.lipschitz, lambda/d.lipschitz)
}

// project moves next into the ball of radius tau.
func (d *descent[T]) project(tau float64) move {
	m, _ := d.advance(0, 1, d.ball.Threshold(d.next, tau))
	m.l1 = l1ball.Confine(d.next, m.l1, tau)
	return m
}

// advance sets next to carry·y + size·next, shrunk by theta. It also returns the
// dual norm of the old next.
func (d *descent[T]) advance(carry, size, theta float64) (m move, slope float64) {
	if d.mon.opts.Groups.Any() {
		// No element can be shrunk before its whole group is known.
		if carry != 0 {
			slope = d.ball.DualNorm(d.next)
			d.advanceElements(carry, size, 0)
		}
		l1 := d.ball.Shrink(d.next, d.next, theta)
		m, _ = d.advanceElements(0, 1, 0)
		m.l1 = l1
	} else {
		m, slope = d.advanceElements(carry, size, theta)
	}
	m.lambda, m.motion = theta*d.lipschitz, m.fromX*d.lipschitz
	return m, slope
}

// advanceElements is advance in one pass, for a norm without groups.
func (d *descent[T]) advanceElements(carry, size, theta float64) (m move, slope float64) {
	s := &d.passes.stride
	s.carry, s.size, s.lo, s.hi, s.mirror = T(carry), T(size), T(-theta), T(theta), -1
	if d.mon.opts.NonNegative {
		s.lo, s.mirror = T(math.Inf(-1)), 1
	}
	t := d.passes.advance.Run()
	m.l1, m.fromY, m.fromX = t.Sum[0], t.Sum[1], t.Sum[2]
	return m, t.Max
}

// residual sets r = b − Ax, and returns its norm and its squared distance from ry.
func (d *descent[T]) residual(r, x []T) (norm, image float64) {
	d.mon.Apply(r, x)
	d.passes.product = r
	sums := d.passes.subtract.Run().Sum
	return math.Sqrt(sums[0]), sums[1]
}
