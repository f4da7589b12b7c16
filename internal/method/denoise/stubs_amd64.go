//go:build !purego

package denoise

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func wideSets() []*kernels {
	if !simd.AVX512 {
		return nil
	}
	return []*kernels{{
		entry: 2, score: scoreAVX512, shortlist: shortlistAVX512, smallest: smallestAVX512,
		gather: gatherAVX512, centre: centreAVX512, product: productAVX512, invert: invertAVX512,
		mix: mixAVX512, scatter: scatterAVX512,
	}}
}
