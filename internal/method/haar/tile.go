package haar

import (
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A tile is a worker's pipeline. Rows of pixels enter it one by one, with their margin,
// and the gradient comes out margin rows later. Each stencil leaves its result at its
// left end, so the rows end in meaningless numbers.
type tile[T simd.Float] struct {
	*Penalty[T]
	cells      int // in a row that the kernels cover
	components []component[T]
	planes     [][]T // a row of each, if there is a basis
	gradients  [][]T // the components' flows

	matrix            []T
	products, weights [2][]T // the blurs' earlier rows, by their parity
	zeros             []T
}

// A component holds its last rows of pixels, by their number modulo 4.
type component[T simd.Float] struct {
	rows  [margin + 1][]T
	carry []T
}

func newTile[T simd.Float](p *Penalty[T]) tile[T] {
	const shared, each = 16, margin + 6 // fields
	t := tile[T]{Penalty: p, cells: align * pieces(p.columns+2*margin, align)}
	slab := make([]T, (shared+each*len(p.Weights))*pitch) // large enough to start on a cache line
	row := func(fields int) (row []T) {
		row, slab = slab[:t.cells:fields*pitch], slab[fields*pitch:]
		return row
	}
	t.matrix, t.products, t.weights, t.zeros = row(3), [2][]T{row(3), row(3)}, [2][]T{row(3), row(3)}, row(1)
	for range p.Weights {
		t.components = append(t.components, component[T]{[...][]T{row(1), row(1), row(1), row(1)}, row(2)})
		t.planes, t.gradients = append(t.planes, row(1)), append(t.gradients, row(2))
	}
	return t
}

// sweep is Descend for the tile whose first pixel is (left, top).
func (t *tile[T]) sweep(left, top int) (squares float64) {
	mu, level := T(t.Diagonal), t.step.Level
	for r := range min(t.rows, t.Height-top) + 2*margin {
		if t.load(r, left-margin, mirror(top-margin+r, t.Height)); r == 0 {
			continue
		}
		for c := range t.components {
			rows, scale := &t.components[c].rows, t.Weights[c]/(4*blurSum*level*level)
			t.addProducts(t.matrix, rows[(r-1)%4][:pitch], rows[r%4][:pitch], T(min(c, 1)), T(scale), mu)
		}
		t.blurAndInvert(t.matrix, t.products[r%2], t.products[1-r%2], 1)
		if t.blur(t.matrix, t.weights[r%2], t.weights[1-r%2]); r < 2*margin-1 {
			continue
		}
		for c := range t.components {
			// details doubles each detail on the way in and out, and four grids overlap.
			own, scale := &t.components[c], t.step.Size*t.Weights[c]/(16*blurSum)
			t.weigh(t.gradients[c], own.carry, t.matrix, own.rows[(r-3)%4][2:pitch], own.rows[(r-2)%4][2:pitch], T(scale), mu)
		}
		if r >= 2*margin {
			squares += t.store(left, top+r-2*margin)
		}
	}
	return squares
}

// load makes row y of the image, from column left on, the components' row r.
func (t *tile[T]) load(r, left, y int) {
	from, to := max(-left, 0), min(t.Width-left, t.cells)
	for c, row := range t.planes {
		if t.Basis == nil {
			row = t.components[c].rows[r%4]
		}
		src := t.x[(c*t.Height+y)*t.Width:]
		copy(row[from:to], src[left+from:])
		for i := range from {
			row[i] = src[mirror(left+i, t.Width)]
		}
		for i := to; i < min(to+margin, t.cells); i++ {
			row[i] = src[mirror(left+i, t.Width)]
		}
	}
	for c, factors := range t.Basis {
		mix(t.components[c].rows[r%4], t.planes, func(plane int) T { return T(factors[plane]) })
	}
}

// store takes the step in row y of the image.
func (t *tile[T]) store(left, y int) (squares float64) {
	for c := range t.Basis {
		flow := t.gradients[c]
		vec.Sub(flow, flow, flow[toLeft+1:2*pitch])
	}
	n, beta := min(t.columns, t.Width-left), T(t.step.Momentum)
	whole := n / align * align
	for c, flow := range t.gradients {
		plus, minus := flow, flow[toLeft+1:2*pitch]
		if t.Basis != nil {
			plus, minus = t.planes[c], t.zeros
			mix(plus, t.gradients, func(component int) T { return T(t.Basis[component][c]) })
		}
		at := (c*t.Height+y)*t.Width + left
		dst, x, previous := t.dst[at:at+n], t.x[at:at+n], t.previous[at:at+n]
		squares += float64(t.descend(dst[:whole], x, previous, plus, minus, beta))
		if whole < n {
			squares += float64(descend(dst[whole:], x[whole:], previous[whole:], plus[whole:], minus[whole:], beta))
		}
	}
	return squares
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

// mix sets dst to the sum of the rows times their factors.
func mix[T simd.Float](dst []T, rows [][]T, factor func(row int) T) {
	last := len(rows) - 1
	vec.Combine(dst, factor(last), rows[last], factor(0)*T(min(last, 1)), rows[0])
	for j := 1; j < last; j++ {
		vec.AddScaled(dst, dst, factor(j), rows[j])
	}
}
