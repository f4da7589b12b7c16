//go:build !(amd64 || arm64) || purego

package vec

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Without assembly, the plain loops do all the work.

func dotHead[T simd.Float](_, _ []T) (sum float64, done int) { return 0, 0 }

func squaredDistanceHead[T simd.Float](_, _ []T) (sum float64, done int) { return 0, 0 }

func sumAbsHead[T simd.Float](_ []T) (sum float64, done int) { return 0, 0 }

func maxAbsHead[T simd.Float](_ []T) (top float64, done int) { return 0, 0 }

func scaleHead[T simd.Float](_, _ []T, _ T) (done int) { return 0 }

func combineHead[T simd.Float](_, _, _ []T, _, _ T) (done int) { return 0 }

func addProductHead[T simd.Float](_, _, _, _ []T) (done int) { return 0 }

func clampHead[T simd.Float](_, _ []T, _, _ T) (done int) { return 0 }

func excessHead[T simd.Float](_, _ []T, _, _ T) (done int) { return 0 }

func roundHead(_, _ []float64, _, _, _ float64) (done int) { return 0 }
