//go:build (amd64 || arm64) && !purego

package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func init() {
	if !simd.Assembly {
		return
	}
	kernels32 = &kernelSet[float32]{
		ways: 1,
		plain: map[int]kernel[float32]{
			2: plain2F32, 3: plain3F32, 4: plain4F32, 5: plain5F32,
			6: plain6F32, 7: plain7F32, 8: plain8F32,
		},
		twiddled: map[int]kernel[float32]{
			2: radix2F32, 3: radix3F32, 4: radix4F32, 5: radix5F32,
			6: radix6F32, 7: radix7F32, 8: radix8F32,
		},
		odd: radixOddF32,

		zero: zeroF32, multiply: multiplyF32, split: splitF32, merge: mergeF32, reflect: reflectF32,
		loadColumns: loadColumnsF32, storeColumns: storeColumnsF32,
		loadMirrored: loadMirroredF32, storeMirrored: storeMirroredF32,
		loadRows: loadRowsF32, storeRows: storeRowsF32,
	}
	kernels64 = &kernelSet[float64]{
		ways: 1,
		plain: map[int]kernel[float64]{
			2: plain2F64, 3: plain3F64, 4: plain4F64, 5: plain5F64,
			6: plain6F64, 7: plain7F64, 8: plain8F64,
		},
		twiddled: map[int]kernel[float64]{
			2: radix2F64, 3: radix3F64, 4: radix4F64, 5: radix5F64,
			6: radix6F64, 7: radix7F64, 8: radix8F64,
		},
		odd: radixOddF64,

		zero: zeroF64, multiply: multiplyF64, split: splitF64, merge: mergeF64, reflect: reflectF64,
		loadColumns: loadColumnsF64, storeColumns: storeColumnsF64,
		loadMirrored: loadMirroredF64, storeMirrored: storeMirroredF64,
		loadRows: loadRowsF64, storeRows: storeRowsF64,
	}
	widest32, widest64 = kernels32, kernels64
	widen()
}
