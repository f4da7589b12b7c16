package walsh

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Tiles transforms each of some tiles that lie side by side in a row-major matrix. Their
// sides are powers of two.
type Tiles[T simd.Float] struct{ Width, Height int }

// Forward sets dst to the transform of src. dst may be src.
func (t Tiles[T]) Forward(dst, src []T) {
	const longestLeaf = 8
	scale, span := T(1/math.Sqrt(float64(t.Width*t.Height))), 1
	if t.Width >= longestLeaf {
		span = leaves(dst, src, scale)
	} else {
		vec.Scale(dst, scale, src)
	}
	stagesBetween(dst, span, t.Width)
	stagesBetween(dst, len(dst)/t.Height, len(dst))
}

// Inverse is Forward, as the transform is symmetric.
func (t Tiles[T]) Inverse(dst, src []T) { t.Forward(dst, src) }

// stagesBetween runs the stages of distance span, 2·span, … below end.
func stagesBetween[T simd.Float](x []T, span, end int) {
	for ; 4*span <= end; span *= 4 {
		quads(x, span, span, len(x)/(4*span))
	}
	if span < end {
		pairs(x, span, span, len(x)/(2*span))
	}
}
