//go:build !(amd64 || arm64) || purego

package pareto

import (
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Without assembly, the plain loops do all the work.

func advanceHead[T simd.Float](_, _, _ []T, _ stride[T]) (t reduce.Totals, done int) { return t, 0 }

func extrapolateHead[T simd.Float](_, _, _ []T, _ T) (dot, squares float64, done int) { return 0, 0, 0 }

func subtractHead[T simd.Float](_, _, _ []T) (squares, fromY float64, done int) { return 0, 0, 0 }
