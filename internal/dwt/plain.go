// Package dwt is the orthonormal 2-D Haar transform of any size.
package dwt

import (
	"math"

	"github.com/parnes-cs/parnes/internal/par"
	"github.com/parnes-cs/parnes/internal/simd"
)

// A Filter is a wavelet.
type Filter struct{}

// Haar is the Haar wavelet.
var Haar Filter

// Lookup returns the filter of that name.
func Lookup(name string) (Filter, bool) { return Haar, name == "haar" }

// A Plan transforms images of one size, in place, by rotating pairs of cells.
type Plan[T simd.Float] struct{ w, h, dx, dy int }

// NewPlan returns a plan on the unshifted grid.
func NewPlan[T simd.Float](_ Filter, width, height int, _ *par.Team) *Plan[T] {
	return &Plan[T]{w: width, h: height}
}

// SetShift moves the grid.
func (p *Plan[T]) SetShift(dx, dy int) { p.dx, p.dy = dx, dy }

// Forward sets dst to the coefficients of src.
func (p *Plan[T]) Forward(dst, src []T) {
	copy(dst, src)
	for s := 1; s < max(p.w+p.dx, p.h+p.dy); s *= 2 {
		merge(dst, s, p.w, p.dx, 1, s, p.h, p.dy, p.w)
		merge(dst, s, p.h, p.dy, p.w, s, p.w, p.dx, 1)
	}
}

// Inverse undoes Forward.
func (p *Plan[T]) Inverse(dst, src []T) {
	copy(dst, src)
	s := 1
	for s < max(p.w+p.dx, p.h+p.dy) {
		s *= 2
	}
	for s /= 2; s >= 1; s /= 2 {
		merge(dst, s, p.h, p.dy, p.w, s, p.w, p.dx, 1)
		merge(dst, s, p.w, p.dx, 1, s, p.h, p.dy, p.w)
	}
}

func merge[T simd.Float](x []T, s, n, shift, stride, across, lines, lineShift, lineStride int) {
	for mid := s - shift; mid < n; mid += 2 * s {
		if mid <= 0 {
			continue
		}
		lo, hi := max(mid-s, 0), min(mid+s, n)
		a, b := T(math.Sqrt(float64(mid-lo)/float64(hi-lo))), T(math.Sqrt(float64(hi-mid)/float64(hi-lo)))
		for j := -(lineShift % across); j < lines; j += across {
			u, v := &x[max(j, 0)*lineStride+lo*stride], &x[max(j, 0)*lineStride+mid*stride]
			*u, *v = a**u+b**v, b**u-a**v
		}
	}
}
