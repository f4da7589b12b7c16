package dwt

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// A direction says whether pixels become coefficients or the reverse.
type direction bool

const analysis, synthesis direction = true, false

// A haarLevel merges cells of up to 2×2 values.
type haarLevel[T simd.Float] struct {
	shape
	x, y pairing
}

// A span is the half-open range of cells [from, to).
type span struct{ from, to int }

// sweep transforms the rows of cells from top to bottom. fine and low begin with
// the first of those rows. Only the border needs weights of its own.
func (l *haarLevel[T]) sweep(dir direction, fine, low, coefficients []T, top, bottom int) {
	all := cut(l.shape, low, coefficients)
	for _, y := range [3]span{{top, min(bottom, l.y.even)}, {max(top, l.y.even), min(bottom, l.y.uneven)},
		{max(top, l.y.uneven), bottom}} {
		for _, x := range [3]span{{0, l.x.even}, {l.x.even, l.x.uneven}, {l.x.uneven, l.lowWidth}} {
			if x.from >= x.to || y.from >= y.to {
				continue
			}
			b := block[T]{
				pixels: fine[(l.y.start(y.from)-l.y.start(top))*l.width+l.x.start(x.from):],
				rows:   y.to - y.from, columns: x.to - x.from,
				stride: l.width, lowStride: l.lowWidth, highStride: l.highWidth(),
			}
			b.low = low[(y.from-top)*l.lowWidth+x.from:]
			b.weigh(dir, all, x.from, y.from, l)
		}
	}
}

// weigh finds the details of a block whose first cell is (x, y), and transforms it.
func (b *block[T]) weigh(dir direction, all bands[T], x, y int, l *haarLevel[T]) {
	h, v := l.x.weights(x), l.y.weights(y)
	if h.s != 0 {
		b.across = all.across[y*b.highStride+x-l.x.lead:]
	}
	if v.s != 0 {
		b.down = all.down[(y-l.y.lead)*b.lowStride+x:]
	}
	switch {
	case h.s == 0 && v.s == 0:
		if dir == analysis {
			b.low[0] = b.pixels[0]
		} else {
			b.pixels[0] = b.low[0]
		}
	case v.s == 0:
		rotate(dir, h, b.columns, line[T]{b.pixels, 2}, 1, line[T]{b.low, 1}, line[T]{b.across, 1})
	case h.s == 0:
		rotate(dir, v, b.rows, line[T]{b.pixels, 2 * b.stride}, b.stride,
			line[T]{b.low, b.lowStride}, line[T]{b.down, b.lowStride})
	default:
		b.diagonal = all.diagonal[(y-l.y.lead)*b.highStride+x-l.x.lead:]
		if h.c != h.s || !fastQuads(dir, b, v) {
			b.quads(dir, h, v)
		}
	}
}

// A line is every step-th element.
type line[T simd.Float] struct {
	at   []T
	step int
}

// rotate transforms n cells of two values, which lie gap apart.
func rotate[T simd.Float](dir direction, r rotation, n int, pixels line[T], gap int, low, high line[T]) {
	c, s := T(r.c), T(r.s)
	for i := range n {
		p0, p1, average, detail := &pixels.at[i*pixels.step], &pixels.at[i*pixels.step+gap],
			&low.at[i*low.step], &high.at[i*high.step]
		if dir == analysis {
			*average, *detail = reflect(c, s, *p0, *p1)
		} else {
			*p0, *p1 = reflect(c, s, *average, *detail)
		}
	}
}

// reflect is one Haar step. It is its own inverse.
func reflect[T simd.Float](c, s, a, b T) (T, T) { return c*a + s*b, s*a - c*b }

// A block is a rectangle of cells that all have the same weights.
type block[T simd.Float] struct {
	bands[T]
	pixels        []T
	rows, columns int
	// The distances between rows: of pixels, of low and down, of across and diagonal.
	stride, lowStride, highStride int
}

// quads transforms cells of 2×2 values, with the weights h along a row and v down
// a column.
func (b *block[T]) quads(dir direction, h, v rotation) {
	hc, hs, vc, vs, n := T(h.c), T(h.s), T(v.c), T(v.s), b.columns
	for y := range b.rows {
		upper, lower := b.pixels[2*y*b.stride:][:2*n], b.pixels[(2*y+1)*b.stride:][:2*n]
		low, down := b.low[y*b.lowStride:][:n], b.down[y*b.lowStride:][:n]
		across, diagonal := b.across[y*b.highStride:][:n], b.diagonal[y*b.highStride:][:n]
		if dir == analysis {
			for x := range low {
				s0, d0 := reflect(vc, vs, upper[2*x], lower[2*x])
				s1, d1 := reflect(vc, vs, upper[2*x+1], lower[2*x+1])
				low[x], across[x] = reflect(hc, hs, s0, s1)
				down[x], diagonal[x] = reflect(hc, hs, d0, d1)
			}
			continue
		}
		for x := range low {
			s0, s1 := reflect(hc, hs, low[x], across[x])
			d0, d1 := reflect(hc, hs, down[x], diagonal[x])
			upper[2*x], lower[2*x] = reflect(vc, vs, s0, d0)
			upper[2*x+1], lower[2*x+1] = reflect(vc, vs, s1, d1)
		}
	}
}
