package pareto

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
)

func TestGroupsMeetTheOptimalityConditions(t *testing.T) {
	t.Run("float32", func(t *testing.T) { testGroups[float32](t, 1e-3) })
	t.Run("float64", func(t *testing.T) { testGroups[float64](t, 1e-8) })
}

// At the optimum, no group of Aᵀr is longer than λw, and xᵀAᵀr = λ‖x‖.
func testGroups[T simd.Float](t *testing.T, tol float64) {
	const parts, part = 3, 1100
	a, b, _, sigma := sparseProblem[T](parts*part, 1)
	labels := make([]int, part)
	for i := range labels {
		labels[i] = i * 7 % 250
	}
	for _, groups := range []l1ball.Groups{{Parts: parts}, {Parts: parts, Labels: labels}} {
		x, r, g := make([]T, parts*part), make([]T, len(b)), make([]T, parts*part)
		result := solve(t, status.Converged, New(a, nil), x, b, sigma,
			Options[T]{Tol: tol, Groups: groups, Weights: []T{1, 2}})
		a.Apply(r, x)
		vec.Sub(r, b, r)
		a.Adjoint(g, r)
		count := groups.Count(len(x))
		xx, gg := make([]float64, count), make([]float64, count)
		for i := range x {
			xx[groups.Of(i, len(x))] += float64(x[i] * x[i])
			gg[groups.Of(i, len(x))] += float64(g[i] * g[i])
		}
		var norm, lambda float64
		for k := range count {
			w := float64(1 + 2*k/count)
			norm, lambda = norm+w*math.Sqrt(xx[k]), max(lambda, math.Sqrt(gg[k])/w)
		}
		if math.Abs(norm/result.L1-1) > tol || math.Abs(vec.Norm2(r)/sigma-1) > 10*tol {
			t.Errorf("%d groups: norm %g, residual %g for σ = %g; %+v", count, norm, vec.Norm2(r), sigma, result)
		}
		if slack := 1 - vec.Dot(x, g)/(lambda*norm); slack > 30*tol {
			t.Errorf("%d groups: the gradient misses the subdifferential by %g", count, slack)
		}
	}
}
