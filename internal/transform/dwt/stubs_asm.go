//go:build (amd64 || arm64) && !purego

package dwt

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// vectorised reports whether n elements fill an AVX2 register. The kernels end
// a row with a register that overlaps the one before.
func vectorised[T simd.Float](n int) bool {
	return simd.Assembly && (n >= 8 || n >= 4 && !simd.Is32[T]())
}

// fastQuads is quads for equal weights along a row. It reports whether it ran.
func fastQuads[T simd.Float](dir direction, b *block[T], v rotation) bool {
	if !vectorised[T](b.columns) {
		return false
	}
	c, s := v.c/math.Sqrt2, v.s/math.Sqrt2
	if v.c == v.s {
		c, s = 0.5, 0.5
	}
	if simd.Is32[T]() {
		kernel, as := mergeQuads32, simd.As[float32, T]
		if dir == analysis {
			kernel = splitQuads32
		}
		kernel(as(b.pixels), as(b.low), as(b.across), as(b.down), as(b.diagonal), b.rows, b.columns,
			b.stride, b.lowStride, b.highStride, float32(c), float32(s))
		return true
	}
	kernel, as := mergeQuads64, simd.As[float64, T]
	if dir == analysis {
		kernel = splitQuads64
	}
	kernel(as(b.pixels), as(b.low), as(b.across), as(b.down), as(b.diagonal), b.rows,
		b.columns, b.stride, b.lowStride, b.highStride, c, s)
	return true
}

// fastMix is mix, and reports whether it ran.
func fastMix[T simd.Float](first, second, a, b []T, stride int, weights *[2][]T) bool {
	switch {
	case !vectorised[T](len(first)):
		return false
	case simd.Is32[T]():
		as := simd.As[float32, T]
		mix32(as(first), as(second), as(a), as(b), as(weights[0]), as(weights[1]), stride)
	default:
		as := simd.As[float64, T]
		mix64(as(first), as(second), as(a), as(b), as(weights[0]), as(weights[1]), stride)
	}
	return true
}

// fastZip is unzip or zip, and reports whether it ran.
func fastZip[T simd.Float](dir direction, even, odd, samples []T) bool {
	as32, as64 := simd.As[float32, T], simd.As[float64, T]
	switch {
	case !vectorised[T](len(even)):
		return false
	case simd.Is32[T]() && dir == analysis:
		unzip32(as32(even), as32(odd), as32(samples))
	case simd.Is32[T]():
		zip32(as32(even), as32(odd), as32(samples))
	case dir == analysis:
		unzip64(as64(even), as64(odd), as64(samples))
	default:
		zip64(as64(even), as64(odd), as64(samples))
	}
	return true
}
