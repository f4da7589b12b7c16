//go:build !purego

package l1ball

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func dualNormHead[T simd.Float](v, w []T, mirror T) (top float64, done int) {
	switch done = simd.Head(v); {
	case done == 0:
		return 0, 0
	case simd.Is32[T]():
		return float64(dualNorm32(simd.As[float32](v[:done]), simd.As[float32](w), float32(mirror))), done
	}
	return dualNorm64(simd.As[float64](v[:done]), simd.As[float64](w), float64(mirror)), done
}

func excessHead[T simd.Float](v, w []T, mirror, theta T) (sum, slope float64, done int) {
	switch done = simd.Head(v); {
	case done == 0:
	case simd.Is32[T]():
		a, b := excess32(simd.As[float32](v[:done]), simd.As[float32](w), float32(mirror), float32(theta))
		sum, slope = float64(a), float64(b)
	default:
		sum, slope = excess64(simd.As[float64](v[:done]), simd.As[float64](w), float64(mirror), float64(theta))
	}
	return sum, slope, done
}

func shrinkHead[T simd.Float](dst, v, w []T, lo, hi T) (sum float64, done int) {
	switch done = simd.Head(dst); {
	case done == 0:
		return 0, 0
	case simd.Is32[T]():
		return float64(shrink32(simd.As[float32](dst[:done]), simd.As[float32](v), simd.As[float32](w), float32(lo), float32(hi))), done
	}
	return shrink64(simd.As[float64](dst[:done]), simd.As[float64](v), simd.As[float64](w), float64(lo), float64(hi)), done
}
