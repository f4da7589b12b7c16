package l1ball

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Each kernel hands the head of its vectors to assembly, if there is any, and
// finishes with the loop that the assembly equals. The size of an element is
// max(v, mirror·v): a mirror of −1 gives |v|, and 1 keeps negative elements
// below every threshold.

// dualNorm returns the largest size over weight, and at least 0.
func dualNorm[T simd.Float](v, w []T, mirror T) float64 {
	w = w[:len(v)]
	top, done := dualNormHead(v, w, mirror)
	for i := done; i < len(v); i++ {
		top = max(top, float64(max(v[i], mirror*v[i])/w[i]))
	}
	return top
}

// excess returns the weighted norm that shrinking by theta would leave, and
// the rate at which it falls as theta grows.
func excess[T simd.Float](v, w []T, mirror, theta T) (sum, slope float64) {
	w = w[:len(v)]
	sum, slope, done := excessHead(v, w, mirror, theta)
	for i := done; i < len(v); i++ {
		if left := max(v[i], mirror*v[i]) - theta*w[i]; left > 0 {
			sum += float64(w[i] * left)
			slope += float64(w[i] * w[i])
		}
	}
	return sum, slope
}

// shrink sets dst to what lies outside [lo·w, hi·w] of v, and returns its
// weighted norm.
func shrink[T simd.Float](dst, v, w []T, lo, hi T) float64 {
	v, w = v[:len(dst)], w[:len(dst)]
	sum, done := shrinkHead(dst, v, w, lo, hi)
	for i := done; i < len(dst); i++ {
		dst[i] = v[i] - min(max(v[i], lo*w[i]), hi*w[i])
		sum += math.Abs(float64(w[i] * dst[i]))
	}
	return sum
}

// addSquares adds max(v, floor)² to sum.
func addSquares[T simd.Float](sum, v []T, floor T) {
	v = v[:len(sum)]
	for i := addSquaresHead(sum, v, floor); i < len(sum); i++ {
		counted := max(v[i], floor)
		sum[i] += counted * counted
	}
}

// roots replaces each element by its square root.
func roots[T simd.Float](v []T) {
	for i := rootsHead(v); i < len(v); i++ {
		v[i] = T(math.Sqrt(float64(v[i])))
	}
}

// tiny is below any size whose square is not zero. It keeps 0/0 out of shares.
func tiny[T simd.Float]() T {
	if simd.Is32[T]() {
		return 1e-30
	}
	small := 1e-300
	return T(small)
}

// shares replaces each size by the share of it that shrinking by theta leaves,
// and returns the weighted norm that is left.
func shares[T simd.Float](size, w []T, theta T) float64 {
	w = w[:len(size)]
	sum, done := sharesHead(size, w, theta, tiny[T]())
	for i := done; i < len(size); i++ {
		left := max(size[i]-theta*w[i], 0)
		size[i] = left / max(size[i], tiny[T]())
		sum += float64(w[i] * left)
	}
	return sum
}

// multiply sets dst = max(v, floor)·factor.
func multiply[T simd.Float](dst, v, factor []T, floor T) {
	v, factor = v[:len(dst)], factor[:len(dst)]
	for i := multiplyHead(dst, v, factor, floor); i < len(dst); i++ {
		dst[i] = max(v[i], floor) * factor[i]
	}
}
