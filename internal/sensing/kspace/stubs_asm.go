//go:build (amd64 || arm64) && !purego

package kspace

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func single[T simd.Float](x []T) []float32 { return simd.As[float32](x) }
func double[T simd.Float](x []T) []float64 { return simd.As[float64](x) }

func multiplyHead[T simd.Float](v, a, b vector[T]) int {
	n := simd.Head(v.re)
	switch {
	case n == 0:
	case simd.Is32[T]():
		multiply32(single(v.re[:n]), single(v.im), single(a.re), single(a.im), single(b.re), single(b.im))
	default:
		multiply64(double(v.re[:n]), double(v.im), double(a.re), double(a.im), double(b.re), double(b.im))
	}
	return n
}

func correlateHead[T simd.Float](v, a, b vector[T]) int {
	n := simd.Head(v.re)
	switch {
	case n == 0:
	case simd.Is32[T]():
		correlate32(single(v.re[:n]), single(v.im), single(a.re), single(a.im), single(b.re), single(b.im))
	default:
		correlate64(double(v.re[:n]), double(v.im), double(a.re), double(a.im), double(b.re), double(b.im))
	}
	return n
}

func addScaledHead[T simd.Float](v, a vector[T], re, im T) int {
	n := simd.Head(v.re)
	switch {
	case n == 0:
	case simd.Is32[T]():
		addScaled32(single(v.re[:n]), single(v.im), single(a.re), single(a.im), float32(re), float32(im))
	default:
		addScaled64(double(v.re[:n]), double(v.im), double(a.re), double(a.im), float64(re), float64(im))
	}
	return n
}

func addSquaresHead[T simd.Float](sum []T, a vector[T]) int {
	n := simd.Head(sum)
	switch {
	case n == 0:
	case simd.Is32[T]():
		addSquares32(single(sum[:n]), single(a.re), single(a.im))
	default:
		addSquares64(double(sum[:n]), double(a.re), double(a.im))
	}
	return n
}

func spreadAll[T simd.Float](strip []T, slots []int32, maps, image []T, half int) bool {
	switch {
	case !simd.Assembly:
	case simd.Is32[T]():
		spread32(single(strip), slots, single(maps), single(image), half)
	default:
		spread64(double(strip), slots, double(maps), double(image), half)
	}
	return simd.Assembly
}

func collectAll[T simd.Float](strip []T, slots []int32, maps, image []T, half int) bool {
	switch {
	case !simd.Assembly:
	case simd.Is32[T]():
		collect32(single(strip), slots, single(maps), single(image), half)
	default:
		collect64(double(strip), slots, double(maps), double(image), half)
	}
	return simd.Assembly
}
