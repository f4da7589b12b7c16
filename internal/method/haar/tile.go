package haar

import (
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A tile is a worker's copy of a part of the image, with its margin. Kernels run
// through all its rows at once. Each stencil leaves its result at its top left
// corner, and meaningless numbers at the ends of the rows.
type tile[T simd.Float] struct {
	*Penalty[T]
	planes, components [][]T // the same if there is no basis
	a, b               tensor[T]
}

func newTile[T simd.Float](p *Penalty[T]) tile[T] {
	buffer := func() []T { return make([]T, (p.rows+2*margin)*p.pitch+align) }
	t := tile[T]{Penalty: p, a: tensor[T]{buffer(), buffer(), buffer()}, b: tensor[T]{buffer(), buffer(), buffer()}}
	for c := range p.Weights {
		t.planes = append(t.planes, buffer())
		if t.components = append(t.components, t.planes[c]); p.Basis != nil {
			t.components[c] = buffer()
		}
	}
	return t
}

// descend is Descend for the tile whose first pixel is (left, top).
func (t *tile[T]) descend(left, top int) (squares float64) {
	area := t.Width * t.Height
	for c, plane := range t.planes {
		t.load(plane, t.x[c*area:], left-margin, top-margin)
	}
	t.mix(t.components, t.planes, t.rows+2*margin, false)
	t.gradient()
	t.mix(t.planes, t.components, t.rows, true)

	columns, beta := min(t.columns, t.Width-left), T(t.step.Momentum)
	for c, plane := range t.planes {
		for row := range min(t.rows, t.Height-top) {
			at := c*area + (top+row)*t.Width + left
			squares += descend(t.dst[at:at+columns], t.x[at:], t.previous[at:], plane[row*t.pitch:], beta)
		}
	}
	return squares
}

// load fills dst with the part of a plane that starts at (left, top).
func (t *tile[T]) load(dst, plane []T, left, top int) {
	from, to := max(-left, 0), min(t.Width-left, t.pitch)
	for r := range t.rows + 2*margin {
		row, src := dst[r*t.pitch:][:t.pitch], plane[mirror(top+r, t.Height)*t.Width:]
		copy(row[from:to], src[left+from:])
		for i := range from {
			row[i] = src[mirror(left+i, t.Width)]
		}
		for i := to; i < min(to+margin, t.pitch); i++ {
			row[i] = src[mirror(left+i, t.Width)]
		}
		clear(row[min(to+margin, t.pitch):])
	}
}

// mirror returns the index from 0 to n − 1 that i is a reflection of.
func mirror(i, n int) int {
	for i < 0 || i >= n {
		if i = -1 - i; i < 0 {
			i += 2 * n
		}
	}
	return i
}

// mix multiplies the first rows of src by the basis or its transpose, if there is one.
func (t *tile[T]) mix(dst, src [][]T, rows int, transposed bool) {
	for i := range t.Basis {
		sum := dst[i][:rows*t.pitch]
		factor := func(j int) T {
			if transposed {
				return T(t.Basis[j][i])
			}
			return T(t.Basis[i][j])
		}
		last := len(src) - 1
		vec.Combine(sum, factor(last), src[last], factor(0)*T(min(last, 1)), src[0])
		for j := 1; j < last; j++ {
			vec.AddScaled(sum, sum, factor(j), src[j])
		}
	}
}

// gradient replaces each component by its gradient times the step's size,
// without the margin.
func (t *tile[T]) gradient() {
	pitch, cells, mu := t.pitch, t.rows+2*margin-1, T(t.Diagonal)
	for c, x := range t.components {
		scale := t.Weights[c] / (4 * blurSum * t.step.Level * t.step.Level)
		addProducts(t.a, cells*pitch, x, x[pitch:], T(min(c, 1)), T(scale), mu)
	}
	t.blur(t.b, t.a, cells-2)
	invert(t.b, (cells-2)*pitch)
	t.blur(t.a, t.b, cells-4)

	h, v, d := t.b.xx, t.b.xy, t.b.yy
	for c, x := range t.components {
		inner := x[2*pitch+2:]
		weigh(h[:(cells-4)*pitch], v, d, t.a, inner, inner[pitch:], mu)
		// details doubles each detail on the way in and out, and four grids overlap.
		synthesise(x[:t.rows*pitch], h, v, d, pitch, T(t.step.Size*t.Weights[c]/(16*blurSum)))
	}
}

func (t *tile[T]) blur(dst, src tensor[T], rows int) {
	for _, pair := range [...][2][]T{{dst.xx, src.xx}, {dst.xy, src.xy}, {dst.yy, src.yy}} {
		blur(pair[0][:rows*t.pitch], pair[1], pair[1][t.pitch:], pair[1][2*t.pitch:])
	}
}
