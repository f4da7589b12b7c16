package strip

import (
	"unsafe"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// cellBytes is the size of a cell, and of a cache line.
const cellBytes = 64

// maxLanes is Lanes for float32.
const maxLanes = cellBytes / 2 / 4

// Lanes returns the number of complex lines in a strip.
func Lanes[T simd.Float]() int {
	var zero T
	return cellBytes / 2 / int(unsafe.Sizeof(zero))
}

// Aligned returns n zeros that start on a cache line.
func Aligned[T simd.Float](n int) []T {
	size := 2 * Lanes[T]()
	x := huge.Make[T](n + size)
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

// turn multiplies by factor i of w, which holds real and imaginary parts in turn.
func (a number[T]) turn(w []T, i int) number[T] { return a.mul(w[2*i], w[2*i+1]) }

// A cell points at the real parts and the imaginary parts of one element. A slice
// would take three registers, and an array's length cannot depend on T.
type cell[T simd.Float] struct{ first unsafe.Pointer }

func cellAt[T simd.Float](x []T, offset int32) cell[T] {
	_ = x[int(offset)+2*Lanes[T]()-1]
	return cell[T]{unsafe.Pointer(&x[offset])}
}

// get and set take a lane below Lanes.
func (c cell[T]) get(lane int) number[T] {
	re := unsafe.Add(c.first, lane*int(unsafe.Sizeof(T(0))))
	return number[T]{*(*T)(re), *(*T)(unsafe.Add(re, cellBytes/2))}
}

func (c cell[T]) set(lane int, v number[T]) {
	re := unsafe.Add(c.first, lane*int(unsafe.Sizeof(T(0))))
	*(*T)(re), *(*T)(unsafe.Add(re, cellBytes/2)) = v.re, v.im
}
