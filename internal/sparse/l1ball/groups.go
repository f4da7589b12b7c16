package l1ball

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Groups say which elements of x the norm takes together. A group counts as one
// element, whose size is the group's Euclidean length. The zero value has none.
type Groups struct {
	// Parts cuts x into equal parts, and joins the elements that have the same
	// index in each: the real and imaginary planes of a complex vector, say.
	Parts int
	// Labels, unless nil, give each index of a part the number of its group,
	// from 0.
	Labels []int
}

// Any reports whether the norm differs from the plain 1-norm.
func (g Groups) Any() bool { return g.Parts > 1 || g.Labels != nil }

// Count returns the number of groups among n elements.
func (g Groups) Count(n int) int {
	if g.Labels != nil {
		return slices.Max(g.Labels) + 1
	}
	return n / max(g.Parts, 1)
}

// Of returns the group of element i among n.
func (g Groups) Of(i, n int) int {
	if i %= n / max(g.Parts, 1); g.Labels != nil {
		return g.Labels[i]
	}
	return i
}

// A grouping turns a vector into the lengths of its groups, and back.
type grouping[T simd.Float] struct {
	labels []int
	floor  T   // the least value that an element counts as: −∞, or 0 under the sign constraint
	sizes  []T // one a group
	joined []T // one an index of a part; the same as sizes if there are no labels

	// The passes over a part, and their arguments.
	join, scale *reduce.Pass
	dst, v      []T
}

func newGrouping[T simd.Float](n int, groups Groups, nonNegative bool, team *par.Team) *grouping[T] {
	part := n / max(groups.Parts, 1)
	g := &grouping[T]{labels: groups.Labels, joined: make([]T, part)}
	if g.sizes = g.joined; g.labels != nil {
		g.sizes = make([]T, groups.Count(n))
	}
	if !nonNegative {
		g.floor = T(math.Inf(-1))
	}
	g.join = reduce.New(part, team, func(lo, hi int) (t reduce.Totals) {
		squares := g.joined[lo:hi]
		clear(squares)
		for at := lo; at < n; at += part {
			addSquares(squares, g.v[at:], g.floor)
		}
		if g.labels == nil {
			roots(squares)
		}
		return t
	})
	g.scale = reduce.New(part, team, func(lo, hi int) (t reduce.Totals) {
		for at := lo; at < n; at += part {
			multiply(g.dst[at:at+hi-lo], g.v[at:], g.joined[lo:], g.floor)
		}
		return t
	})
	return g
}

// measure returns the lengths of v's groups, which are valid until the next
// call. Without a grouping it returns v.
func (g *grouping[T]) measure(v []T) []T {
	if g == nil {
		return v
	}
	g.v = v
	if g.join.Run(); g.labels != nil {
		clear(g.sizes)
		for i, label := range g.labels {
			g.sizes[label] += g.joined[i]
		}
		roots(g.sizes)
	}
	return g.sizes
}

// rescale sets dst to the vector that was measured last, with each group
// multiplied by the factor that has since replaced its length.
func (g *grouping[T]) rescale(dst []T) {
	for i, label := range g.labels {
		g.joined[i] = g.sizes[label]
	}
	g.dst = dst
	g.scale.Run()
}
