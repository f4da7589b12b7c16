package dct

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// A chirp computes a DCT-II whose length has no useful factors, by Bluestein's
// method: the first half of the DFT in Makhoul's order is a convolution.
//
// The convolution is cyclic, on a grid whose width and height are coprime. With
// element j at row j mod height and column j mod width, it is a 2-D convolution.
type chirp[T simd.Float] struct {
	n, width, height      int
	fourier               *Fourier2D[T]
	before, after, filter planes[T] // factors for the signal, the result and the spectrum
	grid                  planes[T]
}

// planes holds complex values.
type planes[T simd.Float] struct{ re, im []T }

func newPlanes[T simd.Float](n int) planes[T] {
	return planes[T]{strip.Aligned[T](n), strip.Aligned[T](n)}
}

func (p planes[T]) set(i int, z complex128) { p.re[i], p.im[i] = T(real(z)), T(imag(z)) }

func newChirp[T simd.Float](n int, team *par.Team) *chirp[T] {
	c := &chirp[T]{n: n, before: newPlanes[T](n), after: newPlanes[T](n/2 + 1)}
	c.width, c.height = coprimeGrid(n + n/2)
	size := c.width * c.height
	c.fourier = NewFourier2D[T](c.width, c.height, team)
	c.filter, c.grid = newPlanes[T](size), newPlanes[T](size)

	roots, gain := newRootTable(2*n), math.Sqrt(float64(size))
	place := func(j int) int { return j%c.height*c.width + j%c.width }
	for j := range n {
		root := roots.at(j * j % (2 * n))
		tap := complex(gain*real(root), -gain*imag(root))
		c.before.set(j, root)
		c.filter.set(place((size-j)%size), tap)
		if 2*j <= n {
			c.after.set(j, root*cosineFactor(j, n))
			c.filter.set(place(j), tap)
		}
	}
	c.fourier.Forward(c.filter.re, c.filter.im)
	return c
}

// coprimeGrid returns the smallest grid of at least n points, not far from square,
// whose width is a power of two and whose height is odd, with small factors.
func coprimeGrid(n int) (width, height int) {
	for w := 1; w*w <= 16*n; w *= 2 {
		if 8*w*w < n {
			continue
		}
		h := (n+w-1)/w | 1
		for !smooth(h) {
			h += 2
		}
		if width == 0 || w*h <= width*height {
			width, height = w, h
		}
	}
	return width, height
}

func smooth(n int) bool {
	for _, p := range []int{3, 5, 7} {
		for n%p == 0 {
			n /= p
		}
	}
	return n == 1
}

// A diagonal walks the grid in the order of the convolution's elements.
type diagonal struct{ row, column, width, size int }

func (c *chirp[T]) diagonal() diagonal { return diagonal{width: c.width, size: len(c.grid.re)} }

func (d *diagonal) next() int {
	i := d.row + d.column
	if d.row += d.width; d.row == d.size {
		d.row = 0
	}
	d.column = (d.column + 1) & (d.width - 1)
	return i
}

// convolve applies the filter to the grid if sign is 1, and its adjoint if sign is −1.
func (c *chirp[T]) convolve(sign T) {
	re, im := c.grid.re, c.grid.im
	c.fourier.Forward(re, im)
	for i := range re {
		a, b := c.filter.re[i], sign*c.filter.im[i]
		re[i], im[i] = a*re[i]-b*im[i], a*im[i]+b*re[i]
	}
	c.fourier.Inverse(re, im)
}

func (c *chirp[T]) forward(dst, src []T) {
	re, im, order := c.grid.re, c.grid.im, makhoul(c.n)
	clear(re)
	clear(im)
	walk := c.diagonal()
	for j := range c.n {
		i, x := walk.next(), src[order.at(j)]
		re[i], im[i] = x*c.before.re[j], x*c.before.im[j]
	}
	c.convolve(1)
	walk = c.diagonal()
	for k, a := range c.after.re {
		i, b := walk.next(), c.after.im[k]
		if k > 0 {
			dst[c.n-k] = -a*im[i] - b*re[i]
		}
		dst[k] = a*re[i] - b*im[i]
	}
}

func (c *chirp[T]) inverse(dst, src []T) {
	re, im, order := c.grid.re, c.grid.im, makhoul(c.n)
	clear(re)
	clear(im)
	walk := c.diagonal()
	for k, a := range c.after.re {
		i, b, x, y := walk.next(), c.after.im[k], src[k], T(0)
		if k > 0 && 2*k < c.n {
			y = src[c.n-k]
		}
		re[i], im[i] = a*x-b*y, -b*x-a*y
	}
	c.convolve(-1)
	walk = c.diagonal()
	for j := range c.n {
		i := walk.next()
		dst[order.at(j)] = re[i]*c.before.re[j] + im[i]*c.before.im[j]
	}
}
