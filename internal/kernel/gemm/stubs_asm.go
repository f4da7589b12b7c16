//go:build (amd64 || arm64) && !purego

package gemm

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func tile[T simd.Float](c []T, cRows *[tileRows]int, a []T, aRows *[tileRows]int, panel []T) {
	switch {
	case !simd.Assembly:
		plainTile(c, cRows, a, aRows, panel)
	case simd.Is32[T]():
		tile32(simd.As[float32](c), cRows, simd.As[float32](a), aRows, simd.As[float32](panel))
	default:
		tile64(simd.As[float64](c), cRows, simd.As[float64](a), aRows, simd.As[float64](panel))
	}
}
