//go:build !(amd64 || arm64) || purego

package l1ball

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Without assembly, the plain loops do all the work.

func dualNormHead[T simd.Float](_, _ []T, _ T) (top float64, done int) { return 0, 0 }

func excessHead[T simd.Float](_, _ []T, _, _ T) (sum, slope float64, done int) { return 0, 0, 0 }

func shrinkHead[T simd.Float](_, _, _ []T, _, _ T) (sum float64, done int) { return 0, 0 }

func addSquaresHead[T simd.Float](_, _ []T, _ T) (done int) { return 0 }

func rootsHead[T simd.Float](_ []T) (done int) { return 0 }

func sharesHead[T simd.Float](_, _ []T, _, _ T) (sum float64, done int) { return 0, 0 }

func multiplyHead[T simd.Float](_, _, _ []T, _ T) (done int) { return 0 }
