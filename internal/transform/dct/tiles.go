package dct

import (
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// Tiles computes the 2-D DCT-II of each of some small tiles that lie side by side in a row-major
// matrix. It serves one goroutine at a time.
type Tiles[T simd.Float] struct {
	width, height, stride int
	rows, columns         lineTransform[T] // with no programs along a side of 1
	direct                [2]*strip.Direct[T]
}

// NewTiles returns the plan for count tiles of the given size.
func NewTiles[T simd.Float](width, height, count int) *Tiles[T] {
	checkSize(width, height)
	t := &Tiles[T]{width: width, height: height, stride: width * count}
	if width > 1 {
		t.rows = cosineTransform[T](width)
		t.rows.byStrips(height*count, t.rows.forward.RealLines(), nil)
	}
	if height > 1 {
		t.columns = cosineTransform[T](height)
		t.columns.byStrips(t.stride, t.columns.forward.RealLines(), nil)
		if !t.columns.forward.Wide() {
			t.direct = [2]*strip.Direct[T]{t.columns.forward.Direct(t.stride), t.columns.inverse.Direct(t.stride)}
		}
	}
	return t
}

// Forward sets dst to the transform of src. dst may be src.
func (t *Tiles[T]) Forward(dst, src []T) { t.transform(dst, src, false, t.direct[0]) }

// Inverse undoes Forward. dst may be src.
func (t *Tiles[T]) Inverse(dst, src []T) { t.transform(dst, src, true, t.direct[1]) }

func (t *Tiles[T]) transform(dst, src []T, inverse bool, direct *strip.Direct[T]) {
	checkLengths(t.stride*t.height, dst, src)
	if t.width == 1 {
		copy(dst, src)
	}
	// In memory, the tiles' rows follow each other like those of one narrow image.
	for i := 0; t.width > 1 && i < t.rows.pieces(); i++ {
		t.rows.piece(0, i).asRows(t.rows.program(inverse), dst, src, t.width)
	}
	for i := 0; t.height > 1 && i < t.columns.pieces(); i++ {
		t.columns.piece(0, i).inPlace(t.columns.program(inverse), direct, t.columns.perStrip, dst, t.stride)
	}
}
