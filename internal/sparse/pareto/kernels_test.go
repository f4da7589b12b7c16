package pareto

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

// A single element is too short for assembly, so a kernel applied to each in
// turn is its plain twin.
func TestKernelsEqualTheirTwins(t *testing.T) {
	t.Run("float32", testKernels[float32])
	t.Run("float64", testKernels[float64])
}

func testKernels[T simd.Float](t *testing.T) {
	weights := slices.Repeat([]T{2}, 300)
	kernels := map[string]func(dst, x, y []T) reduce.Totals{
		"advance": func(dst, x, y []T) reduce.Totals {
			return advance(dst, x, y, weights, true, stride[T]{0.7, 1, 1.5, -0.3, 0.3, -1})
		},
		"advance with a sign": func(dst, x, y []T) reduce.Totals {
			return advance(dst, x, y, weights, true, stride[T]{0.7, 0, 1, -100, 0.3, 1})
		},
		"extrapolate": func(dst, x, y []T) reduce.Totals { return extrapolate(dst, x, y, 0.7) },
		"subtract":    subtract[T],
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for name, kernel := range kernels {
		for n := range len(weights) {
			got, x, y := vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n)
			want := slices.Clone(got)
			totals, wantTotals := kernel(got, x, y), reduce.Totals{}
			for i := range want {
				wantTotals.Add(kernel(want[i:i+1], x[i:], y[i:]))
				vectest.Near[T](t, name, float64(got[i]), float64(want[i]), 10)
			}
			for i, sum := range totals.Sum {
				vectest.Near[T](t, name+"'s sum", sum, wantTotals.Sum[i], float64(20*n))
			}
			vectest.Near[T](t, name+"'s maximum", totals.Max, wantTotals.Max, 1)
		}
	}
}
