package dct

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A Plan computes the orthonormal DCT-II of a vector, and its inverse.
type Plan[T simd.Float] struct {
	n      int
	method interface {
		forward(dst, src []T)
		inverse(dst, src []T)
	}
}

// minFold is the narrowest matrix that fills enough lanes to beat a convolution.
const minFold = 8

// NewPlan returns a plan for vectors of length n, which must be positive. It
// holds about 2n values, or 9n if n is a prime or a small multiple of one.
func NewPlan[T simd.Float](n int, team *par.Team) *Plan[T] {
	checkSize(n, 1)
	for width := int(math.Sqrt(float64(n))); width >= minFold; width-- {
		if n%width == 0 && !tooThin(width, n/width) {
			return &Plan[T]{n, newFold[T](width, n/width, team)}
		}
	}
	return &Plan[T]{n, newChirp[T](n, team)}
}

// Forward sets dst to the DCT-II of src. dst may be src.
func (p *Plan[T]) Forward(dst, src []T) { p.transform(dst, src, false) }

// Inverse sets dst to the DCT-III of src, which undoes Forward. dst may be src.
func (p *Plan[T]) Inverse(dst, src []T) { p.transform(dst, src, true) }

func (p *Plan[T]) transform(dst, src []T, inverse bool) {
	checkLengths(p.n, dst, src)
	if inverse {
		p.method.inverse(dst, src)
	} else {
		p.method.forward(dst, src)
	}
}
