package pareto

import (
	"math"

	"github.com/parnes-cs/parnes/internal/par"
	"github.com/parnes-cs/parnes/internal/reduce"
	"github.com/parnes-cs/parnes/internal/simd"
	"github.com/parnes-cs/parnes/internal/vec"
)

// passes are a descent's trips through its vectors, and their arguments.
type passes[T simd.Float] struct {
	extrapolate, subtract *reduce.Pass // over residuals
	descend, shrink       *reduce.Pass // over points

	beta    T
	theta   float64
	again   bool // y is already extrapolated
	product []T
}

func (d *descent[T]) bind(team *par.Team) {
	m, n := len(d.r), len(d.x)
	d.passes = passes[T]{
		extrapolate: reduce.New(m, team, d.extrapolateBlock),
		subtract:    reduce.New(m, team, d.subtractBlock),
		descend:     reduce.New(n, team, d.descendBlock),
		shrink:      reduce.New(n, team, d.shrinkBlock),
	}
}

// extrapolate forms ry, the residual of y, and returns its dual but for the slope.
func (d *descent[T]) extrapolate(beta float64) Dual {
	d.passes.beta = T(beta)
	sums := d.passes.extrapolate.Run().Sum
	return Dual{Dot: sums[0], Norm: math.Sqrt(sums[1])}
}

func (d *descent[T]) extrapolateBlock(lo, hi int) (t reduce.Totals) {
	ry := d.ry[lo:hi]
	d.carry(ry, d.r[lo:hi])
	t.Sum[0], t.Sum[1] = vec.Dot(ry, d.mon.b[lo:]), vec.SumSquares(ry)
	return t
}

// carry sets previous = current + β(current − previous). Without momentum it
// does not read previous, which may hold anything.
func (d *descent[T]) carry(previous, current []T) {
	if beta := d.passes.beta; beta != 0 {
		vec.Combine(previous, 1+beta, current, -beta, previous)
	} else {
		copy(previous, current)
	}
}

// descend forms y, steps from it along the gradient and shrinks by theta.
func (d *descent[T]) descend(theta float64, again bool) move {
	d.passes.theta, d.passes.again = theta, again
	return moveOf(d.passes.descend.Run())
}

func (d *descent[T]) descendBlock(lo, hi int) reduce.Totals {
	y, next := d.y[lo:hi], d.next[lo:hi]
	if !d.passes.again {
		d.carry(y, d.x[lo:hi])
	}
	vec.AddScaled(next, y, T(1/d.lipschitz), next)
	return d.shrinkBlock(lo, hi)
}

// shrink shrinks next by a further theta.
func (d *descent[T]) shrink(theta float64) move {
	d.passes.theta = theta
	return moveOf(d.passes.shrink.Run())
}

func (d *descent[T]) shrinkBlock(lo, hi int) (t reduce.Totals) {
	next := d.next[lo:hi]
	t.Sum[0] = d.ball.ShrinkBlock(d.next, d.next, d.passes.theta, lo, hi)
	t.Sum[1], t.Sum[2] = vec.SquaredDistance(next, d.y[lo:]), vec.SquaredDistance(next, d.x[lo:])
	return t
}

func moveOf(t reduce.Totals) move {
	return move{state: state{l1: t.Sum[0]}, fromY: t.Sum[1], fromX: t.Sum[2]}
}

// residual sets r = b − Ax, and returns its norm and its squared distance from ry.
func (d *descent[T]) residual(r, x []T) (norm, image float64) {
	d.mon.Apply(r, x)
	d.passes.product = r
	sums := d.passes.subtract.Run().Sum
	return math.Sqrt(sums[0]), sums[1]
}

func (d *descent[T]) subtractBlock(lo, hi int) (t reduce.Totals) {
	r := d.passes.product[lo:hi]
	vec.Sub(r, d.mon.b[lo:], r)
	t.Sum[0], t.Sum[1] = vec.SumSquares(r), vec.SquaredDistance(r, d.ry[lo:])
	return t
}
