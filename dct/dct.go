package dct

import (
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// A Plan transforms vectors of one length. Make one with NewPlan: the methods of
// the zero value panic.
type Plan[T float32 | float64] struct{ plan *dct.Plan[T] }

// NewPlan returns a plan for vectors of length n, or an error unless n is from 1
// to 2³¹ − 1.
func NewPlan[T float32 | float64](n int) (*Plan[T], error) {
	if n < 1 || n > math.MaxInt32 {
		return nil, fmt.Errorf("dct: cannot transform a vector of length %d", n)
	}
	return &Plan[T]{dct.NewPlan[T](n, nil)}, nil
}

// Forward sets dst to the coefficients of src, from the lowest frequency to the
// highest. The two may be the same slice, but must not overlap otherwise. It
// panics unless both have the plan's length.
func (p *Plan[T]) Forward(dst, src []T) { p.plan.Forward(dst, src) }

// Inverse sets dst to the vector with the coefficients src, under the same
// conditions as Forward.
func (p *Plan[T]) Inverse(dst, src []T) { p.plan.Inverse(dst, src) }

// A Plan2D transforms row-major images of one size, along both axes. Make one
// with NewPlan2D: the methods of the zero value panic.
type Plan2D[T float32 | float64] struct{ plan *dct.Plan2D[T] }

// NewPlan2D returns a plan for images of the given size, or an error unless they
// have from 1 to 2³¹ − 1 pixels.
func NewPlan2D[T float32 | float64](width, height int) (*Plan2D[T], error) {
	if width < 1 || height < 1 || width > math.MaxInt32/height {
		return nil, fmt.Errorf("dct: cannot transform an image of %d×%d pixels", width, height)
	}
	return &Plan2D[T]{dct.NewPlan2D[T](width, height, nil)}, nil
}

// Forward sets dst to the coefficients of the image src. The one of frequency u
// across and v down is at v·width + u. The two may be the same slice, but must
// not overlap otherwise. It panics unless both have width·height elements.
func (p *Plan2D[T]) Forward(dst, src []T) { p.plan.Forward(dst, src) }

// Inverse sets dst to the image with the coefficients src, under the same
// conditions as Forward.
func (p *Plan2D[T]) Inverse(dst, src []T) { p.plan.Inverse(dst, src) }
