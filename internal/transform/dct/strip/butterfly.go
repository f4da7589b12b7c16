package strip

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A butterfly of radix r takes r cells, multiplies all but the first by the next
// r−1 complex factors of w, and writes their DFT.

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

// next returns the next n values.
func (c *cycle[T]) next(n int) []T {
	if len(c.left) == 0 {
		c.left = c.all
	}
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
			a, b := x0.get(l), x1.get(l).turn(w, 0)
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
			a, b, c := x0.get(l), x1.get(l).turn(w, 0), x2.get(l).turn(w, 1)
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
			a, b, c, d := x0.get(l), x1.get(l).turn(w, 0), x2.get(l).turn(w, 1), x3.get(l).turn(w, 2)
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
		x0, x1, x2, x3, x4 := cellAt(src, from[0]), cellAt(src, from[1]), cellAt(src, from[2]),
			cellAt(src, from[3]), cellAt(src, from[4])
		y0, y1, y2, y3, y4 := cellAt(dst, to[0]), cellAt(dst, to[1]), cellAt(dst, to[2]),
			cellAt(dst, to[3]), cellAt(dst, to[4])
		w := factors.next(8)
		for l := range Lanes[T]() {
			a, b, c := x0.get(l), x1.get(l).turn(w, 0), x2.get(l).turn(w, 1)
			d, e := x3.get(l).turn(w, 2), x4.get(l).turn(w, 3)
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
			a, b, c := x0.get(l), x1.get(l).turn(w, 0), x2.get(l).turn(w, 1)
			d, e, f := x3.get(l).turn(w, 2), x4.get(l).turn(w, 3), x5.get(l).turn(w, 4)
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

// radix8 takes the odd legs in a loop of their own, to stay within the registers.
func radix8[T simd.Float](dst []T, to []int32, src []T, from []int32, w []T) {
	var odds [maxLanes][4]number[T]
	factors := cycle[T]{all: w}
	for ; len(from) >= 8; to, from = to[8:], from[8:] {
		w := factors.next(14)
		x1, x3, x5, x7 := cellAt(src, from[1]), cellAt(src, from[3]), cellAt(src, from[5]), cellAt(src, from[7])
		for l := range Lanes[T]() {
			a, b, c, d := x1.get(l).turn(w, 0), x3.get(l).turn(w, 2), x5.get(l).turn(w, 4), x7.get(l).turn(w, 6)
			a, b, c, d = a.add(c), b.add(d), a.sub(c), b.sub(d)
			odd := &odds[l]
			odd[0], odd[2] = a.add(b), a.sub(b)
			c, d = c.subI(d), c.addI(d)
			odd[1], odd[3] = c.subI(c).scale(sin45), d.subI(d).scale(sin45)
		}
		x0, x2, x4, x6 := cellAt(src, from[0]), cellAt(src, from[2]), cellAt(src, from[4]), cellAt(src, from[6])
		y0, y1, y2, y3 := cellAt(dst, to[0]), cellAt(dst, to[1]), cellAt(dst, to[2]), cellAt(dst, to[3])
		y4, y5, y6, y7 := cellAt(dst, to[4]), cellAt(dst, to[5]), cellAt(dst, to[6]), cellAt(dst, to[7])
		for l := range Lanes[T]() {
			a, b, c, d := x0.get(l), x2.get(l).turn(w, 1), x4.get(l).turn(w, 3), x6.get(l).turn(w, 5)
			a, b, c, d = a.add(c), b.add(d), a.sub(c), b.sub(d)
			a, b, c, d = a.add(b), c.subI(d), a.sub(b), c.addI(d)
			odd := &odds[l]
			y0.set(l, a.add(odd[0]))
			y4.set(l, a.sub(odd[0]))
			y1.set(l, b.add(odd[1]))
			y5.set(l, b.sub(odd[1]))
			y2.set(l, c.subI(odd[2]))
			y6.set(l, c.addI(odd[2]))
			y3.set(l, d.subI(odd[3]))
			y7.set(l, d.addI(odd[3]))
		}
	}
}
