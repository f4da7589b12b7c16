package pareto

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Each kernel hands the head of its vectors to assembly, if there is any, and
// finishes with the loop that the assembly equals.

// A stride holds the scalars of advance.
type stride[T simd.Float] struct {
	beta        T
	carry, size T // the factors of y and of next
	lo, hi      T // what shrinking removes, at weight 1
	mirror      T // −1, or 1 if only positive elements count in the dual norm
}

// advance sets next = shrink(carry·y + size·next), where y = x + β(x − previous).
// It sums the result's norm and its squared distances from y and x; the maximum
// is the dual norm of the old next. If even is set, all of w are equal.
func advance[T simd.Float](next, x, previous, w []T, even bool, s stride[T]) (t reduce.Totals) {
	x, previous, w = x[:len(next)], previous[:len(next)], w[:len(next)]
	done := 0
	if even && len(w) > 0 {
		scaled := s
		scaled.lo, scaled.hi = s.lo*w[0], s.hi*w[0]
		t, done = advanceHead(next, x, previous, scaled)
		t.Sum[0], t.Max = t.Sum[0]*float64(w[0]), t.Max/float64(w[0])
	}
	norm, fromY, fromX, slope := t.Sum[0], t.Sum[1], t.Sum[2], T(0)
	for i := done; i < len(next); i++ {
		g, y := next[i], x[i]+s.beta*(x[i]-previous[i])
		v := s.carry*y + s.size*g
		v -= min(max(v, s.lo*w[i]), s.hi*w[i])
		next[i], slope = v, max(slope, max(g, s.mirror*g)/w[i])
		norm += math.Abs(float64(w[i] * v))
		fromY += float64((v - y) * (v - y))
		fromX += float64((v - x[i]) * (v - x[i]))
	}
	return reduce.Totals{Sum: [3]float64{norm, fromY, fromX}, Max: max(t.Max, float64(slope))}
}

// extrapolate sets ry = r + β(r − ry), and sums bᵀry and ‖ry‖².
func extrapolate[T simd.Float](ry, r, b []T, beta T) reduce.Totals {
	r, b = r[:len(ry)], b[:len(ry)]
	dot, squares, done := extrapolateHead(ry, r, b, beta)
	for i := done; i < len(ry); i++ {
		v := r[i] + beta*(r[i]-ry[i])
		ry[i] = v
		dot += float64(b[i] * v)
		squares += float64(v * v)
	}
	return reduce.Totals{Sum: [3]float64{dot, squares}}
}

// subtract sets r = b − r, and sums ‖r‖² and ‖r − ry‖².
func subtract[T simd.Float](r, b, ry []T) reduce.Totals {
	b, ry = b[:len(r)], ry[:len(r)]
	squares, fromY, done := subtractHead(r, b, ry)
	for i := done; i < len(r); i++ {
		v := b[i] - r[i]
		r[i] = v
		squares += float64(v * v)
		fromY += float64((v - ry[i]) * (v - ry[i]))
	}
	return reduce.Totals{Sum: [3]float64{squares, fromY}}
}
