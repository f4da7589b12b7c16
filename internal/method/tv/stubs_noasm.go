//go:build !(amd64 || arm64) || purego

package tv

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Without assembly, the plain loops do all the work.

func variationHead[T simd.Float](*window[T]) (sum float64, done int) { return 0, 0 }

func ascendHead[T simd.Float](_ *window[T], _ []T, _, _ T) int { return 0 }

func balanceHead[T simd.Float](_ []T, _, _ *flows[T]) int { return 0 }

func descendHead[T simd.Float](_, _, _, _ []T, _ *descent[T]) int { return 0 }
