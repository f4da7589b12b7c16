//go:build !purego

package bitmat

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// addWord is plainAddWord for a multiple of 32 words, with one more to follow them.
func addWord[T simd.Float](sums []T, words []uint32, x *[wordBits]T) {
	if !simd.AVX2 || !simd.Is32[T]() {
		plainAddWord(sums, words, x)
		return
	}
	var tables [wordBits / 2][4]float32
	for pair := range tables {
		a, b := float32(x[2*pair]), float32(x[2*pair+1])
		tables[pair][1], tables[pair][2], tables[pair][3] = a, b, a+b
	}
	addPairs(simd.As[float32](sums), words, &tables)
}
