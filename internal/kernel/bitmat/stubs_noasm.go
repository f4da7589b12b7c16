//go:build !amd64 || purego

package bitmat

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func addWord[T simd.Float](sums []T, words []uint32, x *[wordBits]T) { plainAddWord(sums, words, x) }
