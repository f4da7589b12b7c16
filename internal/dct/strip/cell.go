package strip

import (
	"unsafe"

	"github.com/parnes-cs/parnes/internal/simd"
)

// cellBytes is the size of a cell, and of a cache line.
const cellBytes = 64

// Lanes returns the number of complex lines in a strip.
func Lanes[T simd.Float]() int {
	var zero T
	return cellBytes / 2 / int(unsafe.Sizeof(zero))
}

// Aligned returns n zeros that start on a cache line.
func Aligned[T simd.Float](n int) []T {
	size := 2 * Lanes[T]()
	x := make([]T, n+size)
	past := int(uintptr(unsafe.Pointer(&x[0]))%cellBytes) * size / cellBytes
	return x[(size-past)%size:][:n:n]
}

// A number is a complex value of either precision.
type number[T simd.Float] struct{ re, im T }

func (a number[T]) add(b number[T]) number[T] { return number[T]{a.re + b.re, a.im + b.im} }
func (a number[T]) sub(b number[T]) number[T] { return number[T]{a.re - b.re, a.im - b.im} }
func (a number[T]) scale(s T) number[T]       { return number[T]{a.re * s, a.im * s} }

// addI returns a + ib, and subI returns a − ib.
func (a number[T]) addI(b number[T]) number[T] { return number[T]{a.re - b.im, a.im + b.re} }
func (a number[T]) subI(b number[T]) number[T] { return number[T]{a.re + b.im, a.im - b.re} }

func (a number[T]) mul(re, im T) number[T] {
	return number[T]{a.re*re - a.im*im, a.re*im + a.im*re}
}

// A cell views the real parts and the imaginary parts of one element.
type cell[T simd.Float] []T

func cellAt[T simd.Float](x []T, offset int32) cell[T] { return x[offset:][:2*Lanes[T]()] }

func (c cell[T]) get(lane int) number[T]    { return number[T]{c[lane], c[lane+len(c)/2]} }
func (c cell[T]) set(lane int, v number[T]) { c[lane], c[lane+len(c)/2] = v.re, v.im }
