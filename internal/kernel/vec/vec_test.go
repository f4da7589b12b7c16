package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

func TestKernelsEqualTheirFormulas(t *testing.T) {
	t.Run("float32", testKernels[float32])
	t.Run("float64", testKernels[float64])
}

func testKernels[T simd.Float](t *testing.T) {
	maps := map[string]struct {
		run  func(dst, x, y []T)
		want func(x, y float64) float64
	}{
		"Scale":      {func(dst, x, _ []T) { Scale(dst, 3, x) }, func(x, _ float64) float64 { return 3 * x }},
		"AddScaled":  {func(dst, x, y []T) { AddScaled(dst, x, 3, y) }, func(x, y float64) float64 { return x + 3*y }},
		"Sub":        {Sub[T], func(x, y float64) float64 { return x - y }},
		"Combine":    {func(dst, x, y []T) { Combine(dst, 2, x, -3, y) }, func(x, y float64) float64 { return 2*x - 3*y }},
		"AddProduct": {func(d, x, y []T) { AddProduct(d, y, x, y) }, func(x, y float64) float64 { return y + x*y }},
		"Clamp": {func(dst, x, _ []T) { Clamp(dst, x, -1, 0.5) }, func(x, _ float64) float64 {
			return math.Min(math.Max(x, -1), 0.5)
		}},
		"SoftThreshold": {func(dst, x, _ []T) { SoftThreshold(dst, x, 0.5) }, func(x, _ float64) float64 {
			return math.Copysign(math.Dim(math.Abs(x), 0.5), x)
		}},
		"Convert": {func(dst, x, _ []T) { Convert(dst, x) }, func(x, _ float64) float64 { return x }},
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 300 {
		x, y := vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n)
		for name, kernel := range maps {
			dst := vectest.Random[T](t, rng, n)
			kernel.run(dst, x, y)
			for i := range dst {
				vectest.Near[T](t, name, float64(dst[i]), kernel.want(float64(x[i]), float64(y[i])), 10)
			}
			inPlace := slices.Clone(x)
			if kernel.run(inPlace, inPlace, y); !slices.Equal(inPlace, dst) {
				t.Fatalf("%s differs in place at length %d", name, n)
			}
		}
		checkSums(t, x, y)
	}
}

func checkSums[T simd.Float](t *testing.T, x, y []T) {
	t.Helper()
	var dot, squares, distance, norm1, top float64
	for i := range x {
		a, b := float64(x[i]), float64(y[i])
		dot, squares, distance = dot+a*b, squares+a*a, distance+(a-b)*(a-b)
		norm1, top = norm1+math.Abs(a), math.Max(top, math.Abs(a))
	}
	scale := float64(4 * len(x))
	vectest.Near[T](t, "Dot", Dot(x, y), dot, scale)
	vectest.Near[T](t, "SumSquares", SumSquares(x), squares, scale)
	vectest.Near[T](t, "Norm2", Norm2(x), math.Sqrt(squares), scale)
	vectest.Near[T](t, "SquaredDistance", SquaredDistance(x, y), distance, scale)
	vectest.Near[T](t, "Norm1", Norm1(x), norm1, scale)
	vectest.Near[T](t, "NormInf", NormInf(x), top, 0)
}

func TestRoundKernelClipsAndTakesHalvesToEven(t *testing.T) {
	x, got := make([]float64, 61), make([]float64, 61)
	for i := range x {
		x[i] = float64(i-30) / 4
	}
	Round(got, x, -5, 6)
	for i, v := range x {
		if want := math.RoundToEven(min(max(v, -5), 6)); got[i] != want || want == 0 && math.Signbit(got[i]) {
			t.Errorf("%v became %v", v, got[i])
		}
	}
}

func TestLongSinglePrecisionSumsStayAccurate(t *testing.T) {
	const n, v = 1 << 22, float32(0.1)
	if got, want := Norm1(slices.Repeat([]float32{v}, n)), n*float64(v); math.Abs(got/want-1) > 2e-6 {
		t.Errorf("Norm1 = %v, want %v", got, want)
	}
}

func TestNaNIsNeverLost(t *testing.T) {
	t.Run("float32", testNaN[float32])
	t.Run("float64", testNaN[float64])
}

func testNaN[T simd.Float](t *testing.T) {
	const n = 70
	for i := range n {
		x, clamped, shrunk := slices.Repeat([]T{1}, n), make([]T, n), make([]T, n)
		x[i] = T(math.NaN())
		Clamp(clamped, x, 0, 2)
		SoftThreshold(shrunk, x, 2)
		for _, got := range []float64{NormInf(x), float64(clamped[i]), float64(shrunk[i])} {
			if !math.IsNaN(got) {
				t.Fatalf("a NaN at %d became %v", i, got)
			}
		}
	}
}
