//go:build (amd64 || arm64) && !purego

package haar

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func init() {
	if simd.Assembly {
		single = kernels[float32]{addProducts32, blur32, blurAndInvert32, weigh32, descend32}
		double = kernels[float64]{addProducts64, blur64, blurAndInvert64, weigh64, descend64}
		widen()
	}
}
