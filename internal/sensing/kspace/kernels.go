package kspace

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// Each function hands what it can to an assembly kernel, and finishes with the
// loop that the kernel equals.

// A vector is a view of complex numbers.
type vector[T simd.Float] struct{ re, im []T }

// split views x, whose first half holds the real parts.
func split[T simd.Float](x []T) vector[T] { return vector[T]{x[:len(x)/2], x[len(x)/2:]} }

// nth views vector i of those of length n that x holds one after another.
func nth[T simd.Float](x []T, i, n int) vector[T] { return split(x[2*i*n : 2*(i+1)*n]) }

func (v vector[T]) slice(lo, hi int) vector[T] { return vector[T]{v.re[lo:hi], v.im[lo:hi]} }

func (v vector[T]) at(i int) complex128 { return complex(float64(v.re[i]), float64(v.im[i])) }

func (v vector[T]) set(i int, z complex128) { v.re[i], v.im[i] = T(real(z)), T(imag(z)) }

func (v vector[T]) clear() {
	clear(v.re)
	clear(v.im)
}

// multiply sets v = a·b, element by element. v may be a or b.
func (v vector[T]) multiply(a, b vector[T]) {
	n := len(v.re)
	for i := multiplyHead(v, a.slice(0, n), b.slice(0, n)); i < n; i++ {
		v.re[i], v.im[i] = a.re[i]*b.re[i]-a.im[i]*b.im[i], a.re[i]*b.im[i]+a.im[i]*b.re[i]
	}
}

// correlate adds conj(a)·b to v.
func (v vector[T]) correlate(a, b vector[T]) {
	n := len(v.re)
	for i := correlateHead(v, a.slice(0, n), b.slice(0, n)); i < n; i++ {
		v.re[i] += a.re[i]*b.re[i] + a.im[i]*b.im[i]
		v.im[i] += a.re[i]*b.im[i] - a.im[i]*b.re[i]
	}
}

// addScaled adds factor·a to v.
func (v vector[T]) addScaled(factor complex128, a vector[T]) {
	n, re, im := len(v.re), T(real(factor)), T(imag(factor))
	for i := addScaledHead(v, a.slice(0, n), re, im); i < n; i++ {
		v.re[i] += a.re[i]*re - a.im[i]*im
		v.im[i] += a.re[i]*im + a.im[i]*re
	}
}

// addSquares adds |a|² to sum.
func addSquares[T simd.Float](sum []T, a vector[T]) {
	for i := addSquaresHead(sum, a.slice(0, len(sum))); i < len(sum); i++ {
		sum[i] += a.re[i]*a.re[i] + a.im[i]*a.im[i]
	}
}

// spread sets the cell of strip at slots[i] to the product of cell i of maps and
// of image. A cell is a vector of length half.
func spread[T simd.Float](strip []T, slots []int32, maps, image []T, half int) {
	if spreadAll(strip, slots, maps, image, half) {
		return
	}
	for i, slot := range slots {
		nth(strip[slot:], 0, half).multiply(nth(maps, i, half), nth(image, i, half))
	}
}

// collect adds the adjoint of spread to image.
func collect[T simd.Float](strip []T, slots []int32, maps, image []T, half int) {
	if collectAll(strip, slots, maps, image, half) {
		return
	}
	for i, slot := range slots {
		nth(image, i, half).correlate(nth(maps, i, half), nth(strip[slot:], 0, half))
	}
}
