//go:build (amd64 || arm64) && !purego

package eigen

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func sweep(rows, turns []float64) {
	if simd.Assembly {
		sweepAsm(rows, turns)
	} else {
		plainSweep(rows, turns)
	}
}
