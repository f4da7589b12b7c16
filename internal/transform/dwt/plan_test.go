package dwt

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

func mustLookup(t testing.TB, name string) Filter {
	t.Helper()
	filter, ok := Lookup(name)
	if !ok {
		t.Fatalf("no filter %q", name)
	}
	return filter
}

// same ends the test unless got is want up to rounding, relative to want's norm.
func same[T simd.Float](t *testing.T, what string, got, want []T) {
	t.Helper()
	vectest.Near[T](t, what+": distance", math.Sqrt(vec.SquaredDistance(got, want)), 0, 16*vec.Norm2(want))
}

func checkOrthonormal[T simd.Float](t *testing.T, name string, width, height int, rng *rand.Rand) {
	n, p := width*height, NewPlan[T](mustLookup(t, name), width, height, nil)
	for _, shift := range [][2]int{{0, 0}, {1, 1}, {rng.IntN(64) - 32, rng.IntN(64) - 32}} {
		what := fmt.Sprintf("%s %d×%d shifted by %v", name, width, height, shift)
		p.SetShift(shift[0], shift[1])
		x, c, back := vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n)
		p.Forward(c, x)
		p.Inverse(back, c)
		same(t, what+", round trip", back, x)
		vectest.Near[T](t, what+", norm", vec.Norm2(c), vec.Norm2(x), 16*vec.Norm2(x))

		p.Forward(c, slices.Repeat([]T{3}, n))
		same(t, what+", constant image", c, append([]T{T(3 * math.Sqrt(float64(n)))}, make([]T, n-1)...))
	}
}

func TestEveryTransformIsOrthonormalAndKeepsAConstantSparse(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, name := range Names() {
		checkOrthonormal[float64](t, name, 67, 30, rng)
	}
	for _, name := range []string{"haar", "db2", "sym5"} {
		for _, size := range [][2]int{
			{1, 1}, {2, 1}, {1, 3}, {2, 2}, {5, 7}, {12, 13}, {30, 31}, {1, 131}, {257, 1}, {64, 64}, {211, 97},
		} {
			checkOrthonormal[float32](t, name, size[0], size[1], rng)
			checkOrthonormal[float64](t, name, size[0], size[1], rng)
		}
	}
}

func TestATeamChangesNothingAndNothingIsAllocated(t *testing.T) {
	const width, height = 421, 333
	team, rng := par.New(4), rand.New(rand.NewPCG(2, 2))
	defer team.Close()
	x, got, want := vectest.Random[float32](t, rng, width*height),
		make([]float32, width*height), make([]float32, width*height)
	for _, name := range []string{"haar", "sym4"} {
		alone, together := NewPlan[float32](mustLookup(t, name), width, height, nil),
			NewPlan[float32](mustLookup(t, name), width, height, team)
		alone.SetShift(5, 3)
		together.SetShift(5, 3)
		for _, transform := range []func(p *Plan[float32], dst, src []float32){(*Plan[float32]).Forward,
			(*Plan[float32]).Inverse} {
			transform(alone, want, x)
			if allocs := testing.AllocsPerRun(3, func() { transform(together, got, x) }); allocs != 0 ||
				!slices.Equal(got, want) {
				t.Errorf("%s: %v allocations, same result: %v", name, allocs, slices.Equal(got, want))
			}
		}
	}
}

func benchmarkPlan[T simd.Float](b *testing.B, name string, width, height, shift int) {
	p, rng := NewPlan[T](mustLookup(b, name), width, height, nil), rand.New(rand.NewPCG(3, 3))
	p.SetShift(shift, shift)
	x, c := make([]T, width*height), make([]T, width*height)
	copy(x, vectest.Random[T](b, rng, len(x)))
	b.Run(fmt.Sprintf("%s/%T/%dx%d/shift%d", name, x[0], width, height, shift), func(b *testing.B) {
		for b.Loop() {
			p.Forward(c, x)
			p.Inverse(x, c)
		}
	})
}

func BenchmarkRoundTrip(b *testing.B) {
	for _, name := range []string{"haar", "sym4"} {
		benchmarkPlan[float32](b, name, 512, 512, 0)
		benchmarkPlan[float32](b, name, 512, 512, 3)
		benchmarkPlan[float64](b, name, 512, 512, 0)
		benchmarkPlan[float32](b, name, 4000, 3000, 3)
	}
}
