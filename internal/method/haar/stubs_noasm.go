//go:build !(amd64 || arm64) || purego

package haar

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Without assembly, the plain loops do all the work.

func addProductsHead[T simd.Float](_, _, _, _, _ []T, _, _, _ T) (done int) { return 0 }

func blurHead[T simd.Float](_, _, _, _ []T) (done int) { return 0 }

func invertHead[T simd.Float](_, _, _ []T) (done int) { return 0 }

func weighHead[T simd.Float](_, _, _, _, _, _, _, _ []T, _ T) (done int) { return 0 }

func synthesiseHead[T simd.Float](_, _, _, _, _, _, _ []T, _ T) (done int) { return 0 }

func descendHead[T simd.Float](_, _, _, _ []T, _ T) (squares float64, done int) { return 0, 0 }
