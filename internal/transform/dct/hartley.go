package dct

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// NewHartley2D returns the separable Hartley transform for images of the given
// size, which must be positive. Along a line of length n its matrix is
// (cos + sin)(2πjk/n)/√n, which is its own inverse. It holds all that the DFT of
// a real image does, for half the work.
func NewHartley2D[T simd.Float](width, height int, team *par.Team) *Plan2D[T] {
	checkSize(width, height)
	return newSeparable(width, height, team, hartleyTransform[T])
}

func hartleyTransform[T simd.Float](n int) lineTransform[T] {
	return remember("Hartley", n, func() lineTransform[T] {
		b, scale := strip.NewWideBuilder[T](n), 1/math.Sqrt(float64(n))
		b.InverseDFT()
		b.Split(func(int) complex128 { return complex(scale, -scale) })
		program := b.Program()
		return lineTransform[T]{forward: program, inverse: program}
	})
}
