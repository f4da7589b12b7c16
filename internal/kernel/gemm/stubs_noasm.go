//go:build !(amd64 || arm64) || purego

package gemm

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func tile[T simd.Float](c []T, cRows *[tileRows]int, a []T, aRows *[tileRows]int, panel []T) {
	plainTile(c, cRows, a, aRows, panel)
}
