package inverse

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Laplacian sets each pixel of the plane dst to the sum of x's excesses over its neighbours.
func Laplacian[T simd.Float](dst, x []T, width int) {
	clear(dst)
	for i, v := range x {
		if i%width > 0 {
			dst[i] += v - x[i-1]
			dst[i-1] -= v - x[i-1]
		}
		if i >= width {
			dst[i] += v - x[i-width]
			dst[i-width] -= v - x[i-width]
		}
	}
}
