//go:build !(amd64 || arm64) || purego

package dwt

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Without assembly, the plain loops do all the work.

func fastQuads[T simd.Float](direction, *block[T], rotation) bool { return false }

func fastMix[T simd.Float](_, _, _, _ []T, _ int, _ *[2][]T) bool { return false }

func fastZip[T simd.Float](_ direction, _, _, _ []T) bool { return false }
