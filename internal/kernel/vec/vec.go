// Package vec holds the serial vector kernels that the solvers share.
//
// A destination may be one of the sources, but must not overlap one otherwise.
// Sources must be at least as long as the first argument.
//
// Sums of float32 vectors stay accurate at any length, because short runs are
// added up in float64. Nothing guards a product against overflow in T.
package vec

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Each function hands the head of its vectors to an assembly kernel, if there
// is one, and finishes with the loop that the kernel equals.

// Dot returns Σ xᵢyᵢ.
func Dot[T simd.Float](x, y []T) float64 {
	y = y[:len(x)]
	sum, done := dotHead(x, y)
	for i := done; i < len(x); i++ {
		sum += float64(x[i]) * float64(y[i])
	}
	return sum
}

// SumSquares returns Σ xᵢ².
func SumSquares[T simd.Float](x []T) float64 { return Dot(x, x) }

// Norm2 returns ‖x‖₂.
func Norm2[T simd.Float](x []T) float64 { return math.Sqrt(Dot(x, x)) }

// SquaredDistance returns Σ (xᵢ − yᵢ)².
func SquaredDistance[T simd.Float](x, y []T) float64 {
	y = y[:len(x)]
	sum, done := squaredDistanceHead(x, y)
	for i := done; i < len(x); i++ {
		d := float64(x[i] - y[i])
		sum += d * d
	}
	return sum
}

// Norm1 returns Σ |xᵢ|.
func Norm1[T simd.Float](x []T) float64 {
	sum, done := sumAbsHead(x)
	for _, v := range x[done:] {
		sum += math.Abs(float64(v))
	}
	return sum
}

// NormInf returns max |xᵢ|, or NaN if x holds one.
func NormInf[T simd.Float](x []T) float64 {
	top, done := maxAbsHead(x)
	for _, v := range x[done:] {
		top = max(top, math.Abs(float64(v)))
	}
	return top
}

// Scale sets dst = a x.
func Scale[T simd.Float](dst []T, a T, x []T) {
	x = x[:len(dst)]
	for i := scaleHead(dst, x, a); i < len(dst); i++ {
		dst[i] = a * x[i]
	}
}

// AddScaled sets dst = x + a y.
func AddScaled[T simd.Float](dst, x []T, a T, y []T) { Combine(dst, 1, x, a, y) }

// Sub sets dst = x − y.
func Sub[T simd.Float](dst, x, y []T) { Combine(dst, 1, x, -1, y) }

// Combine sets dst = a x + b y.
func Combine[T simd.Float](dst []T, a T, x []T, b T, y []T) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := combineHead(dst, x, y, a, b); i < len(dst); i++ {
		dst[i] = a*x[i] + b*y[i]
	}
}

// AddProduct sets dstᵢ = xᵢ + aᵢyᵢ.
func AddProduct[T simd.Float](dst, x, a, y []T) {
	x, a, y = x[:len(dst)], a[:len(dst)], y[:len(dst)]
	for i := addProductHead(dst, x, a, y); i < len(dst); i++ {
		dst[i] = x[i] + a[i]*y[i]
	}
}

// Clamp sets dst to x limited to [lo, hi].
func Clamp[T simd.Float](dst, x []T, lo, hi T) {
	x = x[:len(dst)]
	for i := clampHead(dst, x, lo, hi); i < len(dst); i++ {
		dst[i] = min(max(x[i], lo), hi)
	}
}

// Round sets dst to x limited to [lo, hi], which lie within ±2⁵¹, and rounded to whole
// numbers. Halves round to even, and no zero is negative.
func Round(dst, x []float64, lo, hi float64) {
	const whole = 3 << 51 // a sum with it has no fraction
	x = x[:len(dst)]
	for i := roundHead(dst, x, lo, hi, whole); i < len(dst); i++ {
		dst[i] = (min(max(x[i], lo), hi) + whole) - whole
	}
}

// SoftThreshold moves each xᵢ towards zero by t ≥ 0, stopping there.
func SoftThreshold[T simd.Float](dst, x []T, t T) {
	x = x[:len(dst)]
	for i := excessHead(dst, x, -t, t); i < len(dst); i++ {
		dst[i] = x[i] - min(max(x[i], -t), t)
	}
}

// Convert sets dst = x in another precision.
func Convert[U, T simd.Float](dst []U, x []T) {
	for i, v := range x[:len(dst)] {
		dst[i] = U(v)
	}
}
