//go:build (amd64 || arm64) && !purego

package pareto

import (
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

func advanceHead[T simd.Float](next, x, previous []T, s stride[T]) (t reduce.Totals, done int) {
	switch done = simd.Head(next); {
	case done == 0:
	case simd.Is32[T]():
		norm, fromY, fromX, slope := advance32(simd.As[float32](next[:done]), simd.As[float32](x), simd.As[float32](previous),
			float32(s.beta), float32(s.carry), float32(s.size), float32(s.lo), float32(s.hi), float32(s.mirror))
		t.Sum, t.Max = [3]float64{float64(norm), float64(fromY), float64(fromX)}, float64(slope)
	default:
		t.Sum[0], t.Sum[1], t.Sum[2], t.Max = advance64(simd.As[float64](next[:done]),
			simd.As[float64](x), simd.As[float64](previous),
			float64(s.beta), float64(s.carry), float64(s.size), float64(s.lo), float64(s.hi), float64(s.mirror))
	}
	return t, done
}

func extrapolateHead[T simd.Float](ry, r, b []T, beta T) (dot, squares float64, done int) {
	switch done = simd.Head(ry); {
	case done == 0:
	case simd.Is32[T]():
		first, second := extrapolate32(simd.As[float32](ry[:done]), simd.As[float32](r), simd.As[float32](b), float32(beta))
		dot, squares = float64(first), float64(second)
	default:
		dot, squares = extrapolate64(simd.As[float64](ry[:done]), simd.As[float64](r), simd.As[float64](b), float64(beta))
	}
	return dot, squares, done
}

func subtractHead[T simd.Float](r, b, ry []T) (squares, fromY float64, done int) {
	switch done = simd.Head(r); {
	case done == 0:
	case simd.Is32[T]():
		first, second := subtract32(simd.As[float32](r[:done]), simd.As[float32](b), simd.As[float32](ry))
		squares, fromY = float64(first), float64(second)
	default:
		squares, fromY = subtract64(simd.As[float64](r[:done]), simd.As[float64](b), simd.As[float64](ry))
	}
	return squares, fromY, done
}
