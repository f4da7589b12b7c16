package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// zero clears the cells that it writes.
func zero[T simd.Float](dst []T, to []int32, _ []T, _ []int32, _ []T) {
	for _, offset := range to {
		y := cellAt(dst, offset)
		for l := range Lanes[T]() {
			y.set(l, number[T]{})
		}
	}
}

// multiply scales each cell by the next complex factor.
func multiply[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for i, offset := range from {
		x, y, w := cellAt(src, offset), cellAt(dst, to[i]), factors.next(2)
		re, im := w[0], w[1]
		for l := range Lanes[T]() {
			y.set(l, x.get(l).mul(re, im))
		}
	}
}

// split takes elements k and n−k of the DFT of two real lines packed as one
// complex line. It separates the two spectra, multiplies element k of each by
// 2(c − is), and writes the real parts, then minus the imaginary parts.
func split[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 2; to, from = to[2:], from[2:] {
		x0, x1, y0, y1 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(dst, to[0]), cellAt(dst, to[1])
		w := factors.next(2)
		c, s := w[0], w[1]
		for l := range Lanes[T]() {
			p, q := x0.get(l), x1.get(l)
			re, im := p.add(q), number[T]{p.im - q.im, q.re - p.re}
			y1.set(l, re.scale(s).sub(im.scale(c)))
			y0.set(l, re.scale(c).add(im.scale(s)))
		}
	}
}

// merge is the transpose of split.
func merge[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 2; to, from = to[2:], from[2:] {
		x0, x1, y0, y1 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(dst, to[0]), cellAt(dst, to[1])
		w := factors.next(2)
		c, s := w[0], w[1]
		for l := range Lanes[T]() {
			p, q := x0.get(l), x1.get(l)
			re, im := p.scale(c).add(q.scale(s)), p.scale(s).sub(q.scale(c))
			y1.set(l, re.subI(im))
			y0.set(l, re.addI(im))
		}
	}
}

// reflect applies the matrix [a b; flip·b −flip·a] to each lane of each cell,
// where a and b/turn are that lane of the next cell of mirrors.
func reflect[T simd.Float](strip []T, slots []int32, mirrors []T, turn, flip T) {
	for _, slot := range slots {
		x, m := cellAt(strip, slot), cellAt(mirrors, 0)
		for l := range Lanes[T]() {
			v, w := x.get(l), m.get(l)
			a, b := w.re, turn*w.im
			x.set(l, number[T]{a*v.re + b*v.im, flip * (b*v.re - a*v.im)})
		}
		mirrors = mirrors[2*Lanes[T]():]
	}
}
