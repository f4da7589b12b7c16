//go:build (amd64 || arm64) && !purego

package denoise

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func assemblySets() []*kernels {
	if !simd.Assembly {
		return nil
	}
	return append([]*kernels{{
		entry: 1, score: scoreAVX2, shortlist: shortlistAVX2, smallest: smallestAVX2,
		gather: gatherAVX2, centre: centreAVX2, product: productAVX2, invert: invertAVX2, mix: mixAVX2, scatter: scatterAVX2,
	}}, wideSets()...)
}

func settleHead(x, noise, covers []float32) (done int) {
	if done = simd.Head(x); done > 0 {
		settleAVX2(&x[0], &noise[0], &covers[0], done/lanes)
	}
	return done
}
