// Package vec holds the serial vector kernels that the solvers share.
//
// A destination may be one of the sources, but must not overlap one otherwise.
// Sources must be at least as long as the first argument. Sums are float64 and
// stay accurate for float32 vectors of any length.
package vec

import (
	"math"

	"github.com/parnes-cs/parnes/internal/simd"
)

// Dot returns Σ xᵢyᵢ.
func Dot[T simd.Float](x, y []T) float64 {
	y = y[:len(x)]
	var sum float64
	for i, v := range x {
		sum += float64(v) * float64(y[i])
	}
	return sum
}

// SumSquares returns Σ xᵢ².
func SumSquares[T simd.Float](x []T) float64 { return Dot(x, x) }

// Norm2 returns ‖x‖₂, with no guard against overflow of the squares.
func Norm2[T simd.Float](x []T) float64 { return math.Sqrt(Dot(x, x)) }

// Norm1 returns Σ |xᵢ|.
func Norm1[T simd.Float](x []T) float64 {
	var sum float64
	for _, v := range x {
		sum += math.Abs(float64(v))
	}
	return sum
}

// NormInf returns max |xᵢ|, or NaN if x holds one.
func NormInf[T simd.Float](x []T) float64 {
	var top float64
	for _, v := range x {
		top = max(top, math.Abs(float64(v)))
	}
	return top
}

// Scale sets dst = a x.
func Scale[T simd.Float](dst []T, a T, x []T) {
	for i, v := range x[:len(dst)] {
		dst[i] = a * v
	}
}

// AddScaled sets dst = x + a y.
func AddScaled[T simd.Float](dst, x []T, a T, y []T) { Combine(dst, 1, x, a, y) }

// Sub sets dst = x − y.
func Sub[T simd.Float](dst, x, y []T) { Combine(dst, 1, x, -1, y) }

// Combine sets dst = a x + b y.
func Combine[T simd.Float](dst []T, a T, x []T, b T, y []T) {
	y = y[:len(dst)]
	for i, v := range x[:len(dst)] {
		dst[i] = a*v + b*y[i]
	}
}

// Clamp sets dst to x limited to [lo, hi].
func Clamp[T simd.Float](dst, x []T, lo, hi T) {
	for i, v := range x[:len(dst)] {
		dst[i] = min(max(v, lo), hi)
	}
}

// SoftThreshold moves each xᵢ towards zero by t ≥ 0, stopping there.
func SoftThreshold[T simd.Float](dst, x []T, t T) {
	for i, v := range x[:len(dst)] {
		dst[i] = v - min(max(v, -t), t)
	}
}

// Convert sets dst = x in another precision.
func Convert[U, T simd.Float](dst []U, x []T) {
	for i, v := range x[:len(dst)] {
		dst[i] = U(v)
	}
}
