//go:build !(amd64 || arm64) || purego

package walsh

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func leaves[T simd.Float](dst, src []T, scale T) int { return plainLeaves(dst, src, scale) }

func pairs[T simd.Float](x []T, span, count, groups int) { plainPairs(x, span, count, groups) }

func quads[T simd.Float](x []T, span, count, groups int) { plainQuads(x, span, count, groups) }
