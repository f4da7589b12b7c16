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
