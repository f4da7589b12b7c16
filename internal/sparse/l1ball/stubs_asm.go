//go:build (amd64 || arm64) && !purego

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
		return float64(shrink32(simd.As[float32](dst[:done]), simd.As[float32](v),
			simd.As[float32](w), float32(lo), float32(hi))), done
	}
	return shrink64(simd.As[float64](dst[:done]), simd.As[float64](v), simd.As[float64](w), float64(lo), float64(hi)), done
}

func addSquaresHead[T simd.Float](sum, v []T, floor T) (done int) {
	switch done = simd.Head(sum); {
	case done == 0:
	case simd.Is32[T]():
		addSquares32(simd.As[float32](sum[:done]), simd.As[float32](v), float32(floor))
	default:
		addSquares64(simd.As[float64](sum[:done]), simd.As[float64](v), float64(floor))
	}
	return done
}

func rootsHead[T simd.Float](v []T) (done int) {
	switch done = simd.Head(v); {
	case done == 0:
	case simd.Is32[T]():
		roots32(simd.As[float32](v[:done]))
	default:
		roots64(simd.As[float64](v[:done]))
	}
	return done
}

func sharesHead[T simd.Float](size, w []T, theta, tiny T) (sum float64, done int) {
	switch done = simd.Head(size); {
	case done == 0:
		return 0, 0
	case simd.Is32[T]():
		return float64(shares32(simd.As[float32](size[:done]), simd.As[float32](w), float32(theta), float32(tiny))), done
	}
	return shares64(simd.As[float64](size[:done]), simd.As[float64](w), float64(theta), float64(tiny)), done
}

func multiplyHead[T simd.Float](dst, v, factor []T, floor T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		multiply32(simd.As[float32](dst[:done]), simd.As[float32](v), simd.As[float32](factor), float32(floor))
	default:
		multiply64(simd.As[float64](dst[:done]), simd.As[float64](v), simd.As[float64](factor), float64(floor))
	}
	return done
}
