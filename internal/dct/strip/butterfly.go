package strip

import (
	"math"

	"github.com/parnes-cs/parnes/internal/simd"
)

// A butterfly of radix r takes r cells, multiplies all but the first by the next
// r−1 complex factors of w, if w has any, and writes their DFT.

const (
	sin45  = math.Sqrt2 / 2
	sin60  = 0.86602540378443864676
	cos72  = (math.Phi - 1) / 2
	cos144 = -math.Phi / 2
	sin72  = 0.95105651629515357212
	sin144 = 0.58778525229247312917
)

// A cycle deals out a table in pieces, over and over.
type cycle[T simd.Float] struct{ all, left []T }

// next returns the next n values, or none from an empty table.
func (c *cycle[T]) next(n int) []T {
	if len(c.left) == 0 {
		c.left = c.all
	}
	n = min(n, len(c.left))
	piece := c.left[:n]
	c.left = c.left[n:]
	return piece
}

func radix2[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 2; to, from = to[2:], from[2:] {
		x0, x1 := cellAt(src, from[0]), cellAt(src, from[1])
		y0, y1 := cellAt(dst, to[0]), cellAt(dst, to[1])
		w := factors.next(2)
		for l := range Lanes[T]() {
			a, b := x0.get(l), x1.get(l)
			if len(w) == 2 {
				b = b.mul(w[0], w[1])
			}
			y0.set(l, a.add(b))
			y1.set(l, a.sub(b))
		}
	}
}

func radix3[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 3; to, from = to[3:], from[3:] {
		x0, x1, x2 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(src, from[2])
		y0, y1, y2 := cellAt(dst, to[0]), cellAt(dst, to[1]), cellAt(dst, to[2])
		w := factors.next(4)
		for l := range Lanes[T]() {
			a, b, c := x0.get(l), x1.get(l), x2.get(l)
			if len(w) == 4 {
				b, c = b.mul(w[0], w[1]), c.mul(w[2], w[3])
			}
			sum, diff := b.add(c), b.sub(c).scale(sin60)
			mid := a.sub(sum.scale(0.5))
			y0.set(l, a.add(sum))
			y1.set(l, mid.subI(diff))
			y2.set(l, mid.addI(diff))
		}
	}
}

func radix4[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 4; to, from = to[4:], from[4:] {
		x0, x1, x2, x3 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(src, from[2]), cellAt(src, from[3])
		y0, y1, y2, y3 := cellAt(dst, to[0]), cellAt(dst, to[1]), cellAt(dst, to[2]), cellAt(dst, to[3])
		w := factors.next(6)
		for l := range Lanes[T]() {
			a, b, c, d := x0.get(l), x1.get(l), x2.get(l), x3.get(l)
			if len(w) == 6 {
				b, c, d = b.mul(w[0], w[1]), c.mul(w[2], w[3]), d.mul(w[4], w[5])
			}
			a, b, c, d = a.add(c), b.add(d), a.sub(c), b.sub(d)
			y0.set(l, a.add(b))
			y1.set(l, c.subI(d))
			y2.set(l, a.sub(b))
			y3.set(l, c.addI(d))
		}
	}
}

func radix5[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 5; to, from = to[5:], from[5:] {
		x0, x1, x2, x3, x4 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(src, from[2]), cellAt(src, from[3]), cellAt(src, from[4])
		y0, y1, y2, y3, y4 := cellAt(dst, to[0]), cellAt(dst, to[1]), cellAt(dst, to[2]), cellAt(dst, to[3]), cellAt(dst, to[4])
		w := factors.next(8)
		for l := range Lanes[T]() {
			a, b, c, d, e := x0.get(l), x1.get(l), x2.get(l), x3.get(l), x4.get(l)
			if len(w) == 8 {
				b, c, d, e = b.mul(w[0], w[1]), c.mul(w[2], w[3]), d.mul(w[4], w[5]), e.mul(w[6], w[7])
			}
			b, c, d, e = b.add(e), c.add(d), c.sub(d), b.sub(e)
			y0.set(l, a.add(b).add(c))
			even, odd := a.add(b.scale(cos72)).add(c.scale(cos144)), e.scale(sin72).add(d.scale(sin144))
			y1.set(l, even.subI(odd))
			y4.set(l, even.addI(odd))
			even, odd = a.add(b.scale(cos144)).add(c.scale(cos72)), e.scale(sin144).sub(d.scale(sin72))
			y2.set(l, even.subI(odd))
			y3.set(l, even.addI(odd))
		}
	}
}

// radix6 needs no factors of its own, because 2 and 3 are coprime.
func radix6[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 6; to, from = to[6:], from[6:] {
		x0, x1, x2 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(src, from[2])
		x3, x4, x5 := cellAt(src, from[3]), cellAt(src, from[4]), cellAt(src, from[5])
		y0, y1, y2 := cellAt(dst, to[0]), cellAt(dst, to[1]), cellAt(dst, to[2])
		y3, y4, y5 := cellAt(dst, to[3]), cellAt(dst, to[4]), cellAt(dst, to[5])
		w := factors.next(10)
		for l := range Lanes[T]() {
			a, b, c, d, e, f := x0.get(l), x1.get(l), x2.get(l), x3.get(l), x4.get(l), x5.get(l)
			if len(w) == 10 {
				b, c, d = b.mul(w[0], w[1]), c.mul(w[2], w[3]), d.mul(w[4], w[5])
				e, f = e.mul(w[6], w[7]), f.mul(w[8], w[9])
			}
			a, c, e, d, f, b = a.add(d), c.add(f), e.add(b), a.sub(d), c.sub(f), e.sub(b)
			sum, diff := c.add(e), c.sub(e).scale(sin60)
			mid := a.sub(sum.scale(0.5))
			y0.set(l, a.add(sum))
			y4.set(l, mid.subI(diff))
			y2.set(l, mid.addI(diff))
			sum, diff = f.add(b), f.sub(b).scale(sin60)
			mid = d.sub(sum.scale(0.5))
			y3.set(l, d.add(sum))
			y1.set(l, mid.subI(diff))
			y5.set(l, mid.addI(diff))
		}
	}
}

func radix8[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	factors := cycle[T]{all: w}
	for ; len(from) >= 8; to, from = to[8:], from[8:] {
		x0, x1, x2, x3 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(src, from[2]), cellAt(src, from[3])
		x4, x5, x6, x7 := cellAt(src, from[4]), cellAt(src, from[5]), cellAt(src, from[6]), cellAt(src, from[7])
		y0, y1, y2, y3 := cellAt(dst, to[0]), cellAt(dst, to[1]), cellAt(dst, to[2]), cellAt(dst, to[3])
		y4, y5, y6, y7 := cellAt(dst, to[4]), cellAt(dst, to[5]), cellAt(dst, to[6]), cellAt(dst, to[7])
		w := factors.next(14)
		for l := range Lanes[T]() {
			a, b, c, d, e, f, g, h := x0.get(l), x1.get(l), x2.get(l), x3.get(l), x4.get(l), x5.get(l), x6.get(l), x7.get(l)
			if len(w) == 14 {
				b, c, d = b.mul(w[0], w[1]), c.mul(w[2], w[3]), d.mul(w[4], w[5])
				e, f, g, h = e.mul(w[6], w[7]), f.mul(w[8], w[9]), g.mul(w[10], w[11]), h.mul(w[12], w[13])
			}
			a, c, e, g = a.add(e), c.add(g), a.sub(e), c.sub(g)
			b, d, f, h = b.add(f), d.add(h), b.sub(f), d.sub(h)
			a, b, c, d = a.add(c), b.add(d), a.sub(c), b.sub(d)
			y0.set(l, a.add(b))
			y2.set(l, c.subI(d))
			y4.set(l, a.sub(b))
			y6.set(l, c.addI(d))
			e, f, g, h = e.subI(g), f.subI(h), e.addI(g), f.addI(h)
			f, h = f.subI(f).scale(sin45), h.subI(h).scale(sin45)
			y1.set(l, e.add(f))
			y3.set(l, g.subI(h))
			y5.set(l, e.sub(f))
			y7.set(l, g.addI(h))
		}
	}
}

// maxRadix is the largest prime that radixOdd takes.
const maxRadix = 127

// radixOdd is the butterfly of any odd radix, and always takes factors. roots
// is the table that oddRoots makes.
func radixOdd[T simd.Float](dst []T, to []int32, src []T, from []int32, w, roots []T, radix int) {
	var pairs [maxRadix / 2]struct{ sum, diff number[T] }
	half, factors := radix/2, cycle[T]{all: w}
	for ; len(from) >= radix; to, from = to[radix:], from[radix:] {
		w := factors.next(2*radix - 2)
		for l := range Lanes[T]() {
			first := cellAt(src, from[0]).get(l)
			total := first
			for j := range half {
				m := radix - 2 - j
				a := cellAt(src, from[j+1]).get(l).mul(w[2*j], w[2*j+1])
				b := cellAt(src, from[m+1]).get(l).mul(w[2*m], w[2*m+1])
				pairs[j].sum, pairs[j].diff = a.add(b), a.sub(b)
				total = total.add(pairs[j].sum)
			}
			cellAt(dst, to[0]).set(l, total)
			for k := 1; k <= half; k++ {
				even, odd, row := first, number[T]{}, roots[2*half*(k-1):]
				for j, p := range pairs[:half] {
					even, odd = even.add(p.sum.scale(row[2*j])), odd.add(p.diff.scale(row[2*j+1]))
				}
				cellAt(dst, to[k]).set(l, even.subI(odd))
				cellAt(dst, to[radix-k]).set(l, even.addI(odd))
			}
		}
	}
}

// oddRoots returns the cosine and sine of 2πjk/radix, a row for each k, with j
// and k from 1 to radix/2. One more row follows, because the assembly takes
// rows in twos.
func oddRoots[T simd.Float](radix int) []T {
	half, circle := radix/2, unitCircle(radix)
	roots := make([]T, 0, 2*half*(half+1))
	for k := 1; k <= half+1; k++ {
		for j := 1; j <= half; j++ {
			root := circle[j*k%radix]
			roots = append(roots, T(real(root)), T(-imag(root)))
		}
	}
	return roots
}
