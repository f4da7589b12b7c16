//go:build !(amd64 || arm64) || purego

package kspace

import "github.com/parnes-cs/parnes/internal/kernel/simd"

func multiplyHead[T simd.Float](_, _, _ vector[T]) int                { return 0 }
func correlateHead[T simd.Float](_, _, _ vector[T]) int               { return 0 }
func addScaledHead[T simd.Float](_, _ vector[T], _, _ T) int          { return 0 }
func addSquaresHead[T simd.Float](_ []T, _ vector[T]) int             { return 0 }
func spreadAll[T simd.Float](_ []T, _ []int32, _, _ []T, _ int) bool  { return false }
func collectAll[T simd.Float](_ []T, _ []int32, _, _ []T, _ int) bool { return false }
