//go:build (amd64 || arm64) && !purego

package vec

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// run is the number of elements summed in their own precision.
const run = 2048

func dotHead[T simd.Float](x, y []T) (sum float64, done int) {
	done = simd.Head(x)
	for lo := 0; lo < done; lo += run {
		hi := min(lo+run, done)
		if simd.Is32[T]() {
			sum += float64(dot32(simd.As[float32](x[lo:hi]), simd.As[float32](y[lo:hi])))
		} else {
			sum += dot64(simd.As[float64](x[lo:hi]), simd.As[float64](y[lo:hi]))
		}
	}
	return sum, done
}

func squaredDistanceHead[T simd.Float](x, y []T) (sum float64, done int) {
	done = simd.Head(x)
	for lo := 0; lo < done; lo += run {
		hi := min(lo+run, done)
		if simd.Is32[T]() {
			sum += float64(squaredDistance32(simd.As[float32](x[lo:hi]), simd.As[float32](y[lo:hi])))
		} else {
			sum += squaredDistance64(simd.As[float64](x[lo:hi]), simd.As[float64](y[lo:hi]))
		}
	}
	return sum, done
}

func sumAbsHead[T simd.Float](x []T) (sum float64, done int) {
	done = simd.Head(x)
	for lo := 0; lo < done; lo += run {
		hi := min(lo+run, done)
		if simd.Is32[T]() {
			sum += float64(sumAbs32(simd.As[float32](x[lo:hi])))
		} else {
			sum += sumAbs64(simd.As[float64](x[lo:hi]))
		}
	}
	return sum, done
}

func maxAbsHead[T simd.Float](x []T) (top float64, done int) {
	switch done = simd.Head(x); {
	case done == 0:
		return 0, 0
	case simd.Is32[T]():
		return float64(maxAbs32(simd.As[float32](x[:done]))), done
	}
	return maxAbs64(simd.As[float64](x[:done])), done
}

func scaleHead[T simd.Float](dst, x []T, a T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		scale32(simd.As[float32](dst[:done]), simd.As[float32](x), float32(a))
	default:
		scale64(simd.As[float64](dst[:done]), simd.As[float64](x), float64(a))
	}
	return done
}

func combineHead[T simd.Float](dst, x, y []T, a, b T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		combine32(simd.As[float32](dst[:done]), simd.As[float32](x), simd.As[float32](y), float32(a), float32(b))
	default:
		combine64(simd.As[float64](dst[:done]), simd.As[float64](x), simd.As[float64](y), float64(a), float64(b))
	}
	return done
}

func addProductHead[T simd.Float](dst, x, a, y []T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		addProduct32(simd.As[float32](dst[:done]), simd.As[float32](x), simd.As[float32](a), simd.As[float32](y))
	default:
		addProduct64(simd.As[float64](dst[:done]), simd.As[float64](x), simd.As[float64](a), simd.As[float64](y))
	}
	return done
}

func clampHead[T simd.Float](dst, x []T, lo, hi T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		clamp32(simd.As[float32](dst[:done]), simd.As[float32](x), float32(lo), float32(hi))
	default:
		clamp64(simd.As[float64](dst[:done]), simd.As[float64](x), float64(lo), float64(hi))
	}
	return done
}

func excessHead[T simd.Float](dst, x []T, lo, hi T) (done int) {
	switch done = simd.Head(dst); {
	case done == 0:
	case simd.Is32[T]():
		excess32(simd.As[float32](dst[:done]), simd.As[float32](x), float32(lo), float32(hi))
	default:
		excess64(simd.As[float64](dst[:done]), simd.As[float64](x), float64(lo), float64(hi))
	}
	return done
}

func roundHead(dst, x []float64, lo, hi, whole float64) (done int) {
	if done = simd.Head(dst); done > 0 {
		round64(dst[:done], x, lo, hi, whole)
	}
	return done
}
