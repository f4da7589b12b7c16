//go:build !purego

package haar

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func widen() {
	if simd.AVX512 {
		single = kernels[float32]{addProductsWide32, blurWide32, blurAndInvertWide32, weighWide32, descendWide32}
	}
}
