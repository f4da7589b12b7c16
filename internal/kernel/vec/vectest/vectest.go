// Package vectest holds what the tests of vector kernels share.
package vectest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Random returns n standard normal numbers, Guarded.
func Random[T simd.Float](t testing.TB, rng *rand.Rand, n int) []T {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return Guarded[T](t, values)
}

// Guarded returns a copy of values between NaN guards, which spoil the result of
// a kernel that reads too far and are checked when the test ends.
func Guarded[T simd.Float](t testing.TB, values []float64) []T {
	const guard = 17
	n := len(values)
	buffer := slices.Repeat([]T{T(math.NaN())}, n+2*guard)
	x := buffer[guard : guard+n : guard+n]
	for i, v := range values {
		x[i] = T(v)
	}
	t.Cleanup(func() {
		for _, v := range slices.Concat(buffer[:guard], buffer[guard+n:]) {
			if !math.IsNaN(float64(v)) {
				t.Fatalf("a kernel wrote outside a vector of length %d", n)
			}
		}
	})
	return x
}

// Near ends the test unless got is want, up to the rounding in T of numbers of
// the given scale.
func Near[T simd.Float](t testing.TB, what string, got, want, scale float64) {
	if !(math.Abs(got-want) <= 4*simd.Epsilon[T]()*scale) {
		t.Helper()
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}
