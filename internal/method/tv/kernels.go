package tv

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// The neighbours of a pixel, in the order of its dual variables.
const (
	left = iota
	right
	up
	down
	neighbours
)

// A window holds three consecutive rows of the image. Each has its channels a
// stride apart, and pixel i of n at index i+1, between its neighbours.
type window[T simd.Float] struct {
	above, row, below   []T
	n, stride, channels int
}

// part returns the window of some channels.
func (w *window[T]) part(first, channels int) window[T] {
	at := first * w.stride
	return window[T]{w.above[at:], w.row[at:], w.below[at:], w.n, w.stride, channels}
}

// differences returns the neighbours of pixel i in channel c, less the pixel.
func (w *window[T]) differences(c, i int) (l, r, u, d T) {
	j := c*w.stride + i + 1
	centre := w.row[j]
	return w.row[j-1] - centre, w.row[j+1] - centre, w.above[j] - centre, w.below[j] - centre
}

// variation returns the total variation of the middle row.
func (w *window[T]) variation() float64 {
	sum, done := variationHead(w)
	for i := done; i < w.n; i++ {
		var squares T
		for c := range w.channels {
			l, r, u, d := w.differences(c, i)
			squares += l*l + r*r + u*u + d*d
		}
		sum += math.Sqrt(float64(squares))
	}
	return sum
}

// ascend adds step times its differences to each pixel's dual variables, brings
// them back into the unit ball, and makes rho times that move. The variable of
// pixel i for channel c and neighbour k is p[(4c+k)·stride + i].
func (w *window[T]) ascend(p []T, step, rho T) {
	s := w.stride
	for i := ascendHead(w, p, step, rho); i < w.n; i++ {
		var squares T
		for c := range w.channels {
			j := neighbours*c*s + i
			l, r, u, d := w.differences(c, i)
			l, r, u, d = p[j]+step*l, p[j+s]+step*r, p[j+2*s]+step*u, p[j+3*s]+step*d
			squares += l*l + r*r + u*u + d*d
		}
		take := rho / T(math.Sqrt(float64(max(squares, 1))))
		keep, push := 1-rho+take, take*step
		for c := range w.channels {
			j := neighbours*c*s + i
			l, r, u, d := w.differences(c, i)
			p[j], p[j+s] = keep*p[j]+push*l, keep*p[j+s]+push*r
			p[j+2*s], p[j+3*s] = keep*p[j+2*s]+push*u, keep*p[j+3*s]+push*d
		}
	}
}

// flows are one vector for each neighbour.
type flows[T simd.Float] [neighbours][]T

// balance is the adjoint of differences. It sets dst to the dual variables that
// point at each pixel, less the pixel's own.
func balance[T simd.Float](dst []T, in, out *flows[T]) {
	n := len(dst)
	a, b, c, d, e, f, g, h := in[0][:n], in[1][:n], in[2][:n], in[3][:n], out[0][:n], out[1][:n], out[2][:n], out[3][:n]
	for i := balanceHead(dst, in, out); i < n; i++ {
		dst[i] = a[i] + b[i] + c[i] + d[i] - e[i] - f[i] - g[i] - h[i]
	}
}

// A descent holds the scalars of descend.
type descent[T simd.Float] struct{ lo, hi, kappa, step, rho, tau T }

// descend takes the range's dual variable q and the image x a step further, where
// fitted is x̃ and slope is Kᵀp. It leaves the next image to project in fitted.
func descend[T simd.Float](fitted, x, q, slope []T, d *descent[T]) {
	n, lo, hi, kappa, step, rho, tau := len(fitted), d.lo, d.hi, d.kappa, d.step, d.rho, d.tau
	x, q, slope = x[:n], q[:n], slope[:n]
	for i := descendHead(fitted, x, q, slope, d); i < n; i++ {
		move := fitted[i] - x[i]
		ahead := fitted[i] + move
		if q[i] != 0 || ahead < lo || ahead > hi {
			over, under := q[i]+step*(ahead-hi), q[i]+step*(ahead-lo)
			q[i] = (1-rho)*q[i] + rho*(min(max(over, 0), kappa)+max(min(under, 0), -kappa))
			q[i] = q[i] + flush - flush
		}
		x[i] += rho * move
		fitted[i] = x[i] - tau*(slope[i]+q[i])
	}
}

// flush, added and taken away, turns a number that has decayed to nearly nothing
// into 0, before it is subnormal and slow.
const flush = 0x1p-20
