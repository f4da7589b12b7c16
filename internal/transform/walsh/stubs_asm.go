//go:build (amd64 || arm64) && !purego

package walsh

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func leaves[T simd.Float](dst, src []T, scale T) int {
	switch {
	case !simd.Assembly || len(src) < 8:
		return plainLeaves(dst, src, scale)
	case simd.Is32[T]():
		leaves32(simd.As[float32](dst), simd.As[float32](src), float32(scale))
		return 8
	}
	leaves64(simd.As[float64](dst), simd.As[float64](src), float64(scale))
	return 4
}

// vectorised returns how many of count elements fill whole vectors.
func vectorised[T simd.Float](count int) int {
	switch {
	case !simd.Assembly:
		return 0
	case simd.Is32[T]():
		return count &^ 7
	}
	return count &^ 3
}

func pairs[T simd.Float](x []T, span, count, groups int) {
	head := vectorised[T](count)
	if head > 0 && simd.Is32[T]() {
		pairs32(simd.As[float32](x), span, head, groups)
	} else if head > 0 {
		pairs64(simd.As[float64](x), span, head, groups)
	}
	if head < count {
		plainPairs(x[head:], span, count-head, groups)
	}
}

func quads[T simd.Float](x []T, span, count, groups int) {
	head := vectorised[T](count)
	if head > 0 && simd.Is32[T]() {
		quads32(simd.As[float32](x), span, head, groups)
	} else if head > 0 {
		quads64(simd.As[float64](x), span, head, groups)
	}
	if head < count {
		plainQuads(x[head:], span, count-head, groups)
	}
}
