// Package l1ball projects onto the ball of a weighted 1-norm, of elements or of
// the lengths of their groups.
package l1ball

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A Ball is the family of sets {x : Σ wᵢ|xᵢ| ≤ τ}, cut to x ≥ 0 on request. With
// Groups, xᵢ stands for a whole group. It serves one goroutine at a time and
// never allocates.
type Ball[T simd.Float] struct {
	starts      []int // of each part of x, and its end
	parts       [][]T // each part's weights, or a block's worth where they are all equal
	nonNegative bool
	groups      *grouping[T] // nil if there are none
	last        float64      // the latest threshold

	// The passes and their arguments.
	dual, excess, shrink *reduce.Pass
	dst, v               []T
	mirror, theta        T
}

// New returns the ball in n dimensions. Weights are positive: one an element,
// or one for each equal part of x. Nil means ones.
func New[T simd.Float](n int, weights []T, nonNegative bool) *Ball[T] {
	return NewGrouped(n, weights, nil, nonNegative, Groups{}, nil)
}

// NewGrouped is New for a ball whose weights are those of the groups, if there
// are any, and whose passes run on a team. Ends, unless nil, say where the part of
// each weight ends.
func NewGrouped[T simd.Float](n int, weights []T, ends []int, nonNegative bool, groups Groups, team *par.Team,
) *Ball[T] {
	var joined *grouping[T]
	if groups.Any() {
		joined, n = newGrouping[T](n, groups, nonNegative, team), groups.Count(n)
	}
	if weights == nil {
		weights = []T{1}
	}
	b := &Ball[T]{starts: []int{0, n}, parts: [][]T{weights}, nonNegative: nonNegative, groups: joined, mirror: -1}
	if len(weights) != n {
		b.starts, b.parts = []int{0}, nil
		for i, w := range weights {
			end := (i + 1) * (n / len(weights))
			if ends != nil {
				end = ends[i]
			}
			b.starts = append(b.starts, end)
			b.parts = append(b.parts, slices.Repeat([]T{w}, min(end-b.starts[i], reduce.Block)))
		}
	}
	if nonNegative {
		b.mirror = 1
	}
	b.dual = reduce.New(n, team, b.dualBlock)
	b.excess = reduce.New(n, team, b.excessBlock)
	b.shrink = reduce.New(n, team, b.shrinkBlock)
	return b
}

// Weights returns those of the elements from lo on, within one block of a
// reduce.Pass: up to hi, or to the end of the part.
func (b *Ball[T]) Weights(lo, hi int) []T {
	next, _ := slices.BinarySearch(b.starts, lo+1)
	w, start, end := b.parts[next-1], b.starts[next-1], b.starts[next]
	if len(w) == end-start {
		w = w[lo-start:]
	}
	return w[:min(hi, end)-lo]
}

// NonNegative reports whether the ball is cut to x ≥ 0.
func (b *Ball[T]) NonNegative() bool { return b.nonNegative }

// Weight returns wᵢ.
func (b *Ball[T]) Weight(i int) float64 { return float64(b.Weights(i, i+1)[0]) }

// Norm returns Σ wᵢ|xᵢ|, for an x that obeys the sign constraint.
func (b *Ball[T]) Norm(x []T) float64 {
	b.v, b.theta = b.groups.measure(x), 0
	return b.excess.Run().Sum[0]
}

// DualNorm returns the largest gᵀx over the unit ball, or NaN if g holds one.
func (b *Ball[T]) DualNorm(g []T) float64 {
	b.v = b.groups.measure(g)
	return b.dual.Run().Max
}

// Shrink moves each vᵢ towards zero by θwᵢ and applies the sign constraint. It
// returns the norm of dst, which may be v.
func (b *Ball[T]) Shrink(dst, v []T, theta float64) float64 {
	b.dst, b.v, b.theta = dst, b.groups.measure(v), T(theta)
	norm := b.shrink.Run().Sum[0]
	if b.groups != nil {
		b.groups.rescale(dst)
	}
	return norm
}

// Project sets dst, which may be v, to the point of the ball of radius tau
// nearest to v, and returns the threshold by which it shrank v.
func (b *Ball[T]) Project(dst, v []T, tau float64) float64 {
	theta := b.Threshold(v, tau)
	Confine(dst, b.Shrink(dst, v, theta), tau)
	return theta
}

// Confine scales x back into the ball if rounding has left its norm above tau,
// as it does when tau is tiny beside the vector that was shrunk. It returns the
// new norm.
func Confine[T simd.Float](x []T, norm, tau float64) float64 {
	if norm <= tau*(1+16*simd.Epsilon[T]()) {
		return norm
	}
	vec.Scale(x, T(tau/norm), x)
	return tau
}

// Threshold returns the least θ for which Shrink brings v into the ball of
// radius tau.
//
// The norm left by shrinking is convex and piecewise linear in θ, so Newton's
// method is below the root after one step and then climbs to it exactly. Each
// step is a pass over v, with no sorting, and quarters the product of the
// surplus and the slope at least. From the previous threshold, three or four
// passes are usual.
func (b *Ball[T]) Threshold(v []T, tau float64) float64 {
	b.v = b.groups.measure(v)
	theta, climbing, lastSlope := b.last, false, 0.0
	for {
		b.theta = T(theta)
		totals := b.excess.Run()
		norm, slope := totals.Sum[0], totals.Sum[1]
		next := 0.0
		if slope > 0 {
			next = max(0, theta+(norm-tau)/slope)
		}
		if climbing && (slope == lastSlope || !(next > theta)) {
			break
		}
		theta, climbing, lastSlope = next, true, slope
	}
	b.last = theta
	return theta
}

func (b *Ball[T]) dualBlock(lo, hi int) (t reduce.Totals) {
	for lo < hi {
		w := b.Weights(lo, hi)
		t.Max = max(t.Max, dualNorm(b.v[lo:lo+len(w)], w, b.mirror))
		lo += len(w)
	}
	return t
}

func (b *Ball[T]) excessBlock(lo, hi int) (t reduce.Totals) {
	for lo < hi {
		w := b.Weights(lo, hi)
		norm, slope := excess(b.v[lo:lo+len(w)], w, b.mirror, b.theta)
		t.Sum[0] += norm
		t.Sum[1] += slope
		lo += len(w)
	}
	return t
}

func (b *Ball[T]) shrinkBlock(lo, hi int) (t reduce.Totals) {
	floor := -b.theta
	if b.nonNegative {
		floor = T(math.Inf(-1))
	}
	for lo < hi {
		w := b.Weights(lo, hi)
		if b.groups != nil {
			t.Sum[0] += shares(b.v[lo:lo+len(w)], w, b.theta)
		} else {
			t.Sum[0] += shrink(b.dst[lo:lo+len(w)], b.v[lo:], w, floor, b.theta)
		}
		lo += len(w)
	}
	return t
}
