//go:build !purego

package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// widen sets the widest kernels. They have no moves of their own: a view places
// each vector through its table.
func widen() {
	if !simd.AVX512 {
		return
	}
	widest32 = &kernelSet[float32]{
		ways: 2,
		plain: map[int]kernel[float32]{
			2: plain2WideF32, 3: plain3WideF32, 4: plain4WideF32, 5: plain5WideF32,
			6: plain6WideF32, 7: plain7WideF32, 8: plain8WideF32,
		},
		twiddled: map[int]kernel[float32]{
			2: radix2WideF32, 3: radix3WideF32, 4: radix4WideF32, 5: radix5WideF32,
			6: radix6WideF32, 7: radix7WideF32, 8: radix8WideF32,
		},
		odd: radixOddWideF32,

		zero: zeroWideF32, multiply: multiplyWideF32, split: splitWideF32, merge: mergeWideF32,
	}
	widest64 = &kernelSet[float64]{
		ways: 2,
		plain: map[int]kernel[float64]{
			2: plain2WideF64, 3: plain3WideF64, 4: plain4WideF64, 5: plain5WideF64,
			6: plain6WideF64, 7: plain7WideF64, 8: plain8WideF64,
		},
		twiddled: map[int]kernel[float64]{
			2: radix2WideF64, 3: radix3WideF64, 4: radix4WideF64, 5: radix5WideF64,
			6: radix6WideF64, 7: radix7WideF64, 8: radix8WideF64,
		},
		odd: radixOddWideF64,

		zero: zeroWideF64, multiply: multiplyWideF64, split: splitWideF64, merge: mergeWideF64,
	}
}
