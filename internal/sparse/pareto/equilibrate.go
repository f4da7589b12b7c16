package pareto

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

const (
	// probes is the number of products that estimate the columns' lengths, each
	// to about a fifth.
	probes = 16
	// Chance alone spreads a million such estimates by a factor of about 7.
	unevenFrom = 16
	// A column this much shorter than the longest is lost in its rounding errors.
	maxScale = 1e15
)

// A scaled operator is A S for a diagonal S.
type scaled[T simd.Float] struct {
	linop.Operator[T]
	scales, unscaled []T
}

// unscale returns S z, which is valid until the next call.
func (a *scaled[T]) unscale(z []T) []T {
	for i, scale := range a.scales {
		a.unscaled[i] = scale * z[i]
	}
	return a.unscaled
}

func (a *scaled[T]) Apply(dst, z []T) { a.Operator.Apply(dst, a.unscale(z)) }

func (a *scaled[T]) Adjoint(dst, y []T) {
	a.Operator.Adjoint(dst, y)
	for i, scale := range a.scales {
		dst[i] *= scale
	}
}

// Equilibrate changes the unknowns so that all columns are about equally long,
// if they are far from that, and reports whether it did. It rewrites x to match.
// The weights take up the change, so the solution and every bound on it stay.
// It serves once a solve, and needs a weight for each group or none.
func (m *Monitor[T]) Equilibrate(x []T) bool {
	lengths := m.columnLengths()
	longest := slices.Max(lengths)
	if m.Done() || !slices.ContainsFunc(lengths, func(l float64) bool { return l > 0 && l*unevenFrom < longest }) {
		return false
	}
	weights := make([]T, len(lengths))
	for g, length := range lengths {
		if weights[g] = 1; length > 0 {
			weights[g] = T(min(longest/length, maxScale))
		}
	}
	m.scaled = &scaled[T]{Operator: m.a, scales: make([]T, len(x)), unscaled: make([]T, len(x))}
	for i := range x {
		m.scaled.scales[i] = weights[m.opts.Groups.Of(i, len(x))]
		x[i] /= m.scaled.scales[i]
	}
	for g, w := range m.opts.Weights {
		weights[g] *= w
	}
	m.a, m.opts.Weights = m.scaled, weights
	return true
}

// columnLengths estimates, up to one factor, the root mean square of the lengths
// of each group's columns: for white noise r, element j of Aᵀr has that variance.
func (m *Monitor[T]) columnLengths() []float64 {
	rows, n := m.a.Dims()
	groups, rng := m.opts.Groups, rand.New(rand.NewPCG(1, 2))
	r, g := make([]T, rows), make([]T, n)
	lengths, members := make([]float64, groups.Count(n)), make([]float64, groups.Count(n))
	for probe := 0; probe < probes && !m.Poll(); probe++ {
		for i := range r {
			r[i] = T(rng.NormFloat64())
		}
		m.Adjoint(g, r)
		m.Finite(vec.SumSquares(g))
		for i, v := range g {
			lengths[groups.Of(i, n)] += float64(v) * float64(v)
			members[groups.Of(i, n)]++
		}
	}
	for k := range lengths {
		lengths[k] = math.Sqrt(lengths[k] / max(members[k], 1))
	}
	return lengths
}

// original returns an iterate in the caller's unknowns.
func (m *Monitor[T]) original(x []T) []T {
	if m.scaled == nil {
		return x
	}
	return m.scaled.unscale(x)
}
