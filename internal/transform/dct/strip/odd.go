package strip

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// maxRadix is the largest prime that radixOdd takes.
const maxRadix = 127

// radixOdd is the butterfly of any odd radix, and the twin of the assembly's radix
// 7 too. roots is the table that oddRoots makes.
func radixOdd[T simd.Float](dst []T, to []int32, src []T, from []int32, w, roots []T, radix int) {
	var (
		firsts [maxLanes]number[T]
		pairs  [maxRadix / 2][maxLanes]struct{ sum, diff number[T] } // of opposite legs
	)
	half, factors := radix/2, cycle[T]{all: w}
	for ; len(from) >= radix; to, from = to[radix:], from[radix:] {
		w, x0, y0 := factors.next(2*radix-2), cellAt(src, from[0]), cellAt(dst, to[0])
		for l := range Lanes[T]() {
			firsts[l] = x0.get(l)
			y0.set(l, firsts[l])
		}
		for j := range half {
			up, down, pair := cellAt(src, from[j+1]), cellAt(src, from[radix-1-j]), &pairs[j]
			wUp, wDown := w[2*j:][:2], w[2*(radix-2-j):][:2]
			for l := range Lanes[T]() {
				a, b := up.get(l).turn(wUp, 0), down.get(l).turn(wDown, 0)
				pair[l].sum, pair[l].diff = a.add(b), a.sub(b)
				y0.set(l, y0.get(l).add(pair[l].sum))
			}
		}
		for k := 1; k <= half; k++ {
			up, down, row := cellAt(dst, to[k]), cellAt(dst, to[radix-k]), roots[2*half*(k-1):][:2*half]
			for l := 0; l < Lanes[T](); l += 2 { // two lanes give the adder eight independent sums
				evenA, evenB, oddA, oddB := firsts[l], firsts[l+1], number[T]{}, number[T]{}
				for j := range pairs[:half] {
					a, b, cos, sin := &pairs[j][l], &pairs[j][l+1], row[2*j], row[2*j+1]
					evenA, oddA = evenA.add(a.sum.scale(cos)), oddA.add(a.diff.scale(sin))
					evenB, oddB = evenB.add(b.sum.scale(cos)), oddB.add(b.diff.scale(sin))
				}
				up.set(l, evenA.subI(oddA))
				up.set(l+1, evenB.subI(oddB))
				down.set(l, evenA.addI(oddA))
				down.set(l+1, evenB.addI(oddB))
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
