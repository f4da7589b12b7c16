//go:build !(amd64 || arm64) || purego

package denoise

// These let the callers compile. With simd.Assembly false, none is reached.
var (
	keysAVX2      func(dst, least *[64]uint32, ref, first *float32, stride int, place uint32)
	shortlistAVX2 func(keys *uint32, runs int, limit uint32) int
	smallestAVX2  func(dst *[16]uint32, keys *uint32, runs int)
	gatherAVX2    func(dst, plane *float32, stride int, offsets *[16]int) float32
	transposeAVX2 func(dst, src *float32)
	scatterAVX2   func(plane *float32, stride int, offsets *[16]int, mix *[256]float32, src *float32)
	coverAVX2     func(plane *float32, stride int, offsets *[16]int)
	productAVX2   func(dst *[256]float32, alpha float32, a, b *float32, pairs int, beta float32, c *[256]float32)
	invertAVX2    func(a, identity *[256]float32)
)
