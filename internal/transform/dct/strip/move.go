package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func vectorAt[T simd.Float](x []T, offset int) []T { return x[offset:][:Lanes[T]()] }

func loadColumns[T simd.Float](panel []T, slots, blocks []int32, matrix []T, stride int) {
	for i, slot := range slots {
		for v, block := range blocks {
			to, from := vectorAt(panel, int(slot+block)), vectorAt(matrix, i*stride+v*Lanes[T]())
			for l := range to {
				to[l] = from[l]
			}
		}
	}
}

func storeColumns[T simd.Float](panel []T, slots, blocks []int32, matrix []T, stride int) {
	for i, slot := range slots {
		for v, block := range blocks {
			from, to := vectorAt(panel, int(slot+block)), vectorAt(matrix, i*stride+v*Lanes[T]())
			for l := range to {
				to[l] = from[l]
			}
		}
	}
}

// loadMirrored is loadColumns with each row read from right to left.
func loadMirrored[T simd.Float](panel []T, slots, blocks []int32, matrix []T, stride int) {
	for i, slot := range slots {
		for v, block := range blocks {
			to, from := vectorAt(panel, int(slot+block)), vectorAt(matrix, i*stride+(len(blocks)-1-v)*Lanes[T]())
			for l := range to {
				to[l] = from[len(from)-1-l]
			}
		}
	}
}

func storeMirrored[T simd.Float](panel []T, slots, blocks []int32, matrix []T, stride int) {
	for i, slot := range slots {
		for v, block := range blocks {
			from, to := vectorAt(panel, int(slot+block)), vectorAt(matrix, i*stride+(len(blocks)-1-v)*Lanes[T]())
			for l := range to {
				to[l] = from[len(from)-1-l]
			}
		}
	}
}

func loadRows[T simd.Float](half []T, slots []int32, matrix []T, stride int) {
	for l := 0; l < Lanes[T](); l += 4 {
		a, b, c, d := fourRows(matrix[l*stride:], stride, len(slots))
		for i, slot := range slots {
			to := half[int(slot)+l:][:4]
			to[0], to[1], to[2], to[3] = a[i], b[i], c[i], d[i]
		}
	}
}

func storeRows[T simd.Float](half []T, slots []int32, matrix []T, stride int) {
	for l := 0; l < Lanes[T](); l += 4 {
		a, b, c, d := fourRows(matrix[l*stride:], stride, len(slots))
		for i, slot := range slots {
			from := half[int(slot)+l:][:4]
			a[i], b[i], c[i], d[i] = from[0], from[1], from[2], from[3]
		}
	}
}

func fourRows[T simd.Float](matrix []T, stride, n int) (a, b, c, d []T) {
	return matrix[:n], matrix[stride:][:n], matrix[2*stride:][:n], matrix[3*stride:][:n]
}
