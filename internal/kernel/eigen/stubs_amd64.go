//go:build !purego

package eigen

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func sweep(rows, turns []float64) {
	if simd.AVX2 {
		sweepAVX2(rows, turns)
	} else {
		plainSweep(rows, turns)
	}
}
