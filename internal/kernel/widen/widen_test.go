package widen

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

func check[T simd.Float, N Number](t *testing.T) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{0, 1, 31, 32, 33, 256, 1000} {
		src, dst := make([]N, n), make([]T, n+1)
		for i := range src {
			src[i] = N(rng.Int32())
		}
		dst[n] = T(math.NaN())
		Convert(dst, src)
		for i, v := range src {
			if dst[i] != T(v) {
				t.Fatalf("%T to %T, %d of %d: %v became %v", v, dst[i], i, n, v, dst[i])
			}
		}
		if !math.IsNaN(float64(dst[n])) {
			t.Errorf("%T to %T: wrote beyond %d elements", src, dst, n)
		}
	}
}

func checkAll[T simd.Float](t *testing.T) {
	check[T, uint8](t)
	check[T, int8](t)
	check[T, uint16](t)
	check[T, int16](t)
	check[T, float32](t)
	check[T, float64](t)
}

func TestKernelsEqualGoConversions(t *testing.T) {
	checkAll[float32](t)
	checkAll[float64](t)
}
