package haar

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A Shape describes the images of a penalty, and how it weighs their parts.
type Shape struct {
	Width, Height int
	// Basis, unless nil, is orthonormal and has a row for each component: the
	// mixtures of the planes whose details are taken.
	Basis [][]float64
	// Weights multiply the squares of each component's details. The largest is 1.
	Weights []float64
	// Diagonal is μ.
	Diagonal float64
}

// A Step is one step of gradient descent with momentum.
type Step struct {
	Level    float64 // t
	Size     float64 // the factor of the gradient
	Momentum float64 // β
}

// A Penalty works through an image in tiles, a row at a time. It does not allocate,
// and serves one goroutine at a time.
type Penalty[T simd.Float] struct {
	Shape
	kernels[T]
	team          *par.Team
	columns, rows int       // of a tile, beside its margin
	across        int       // tiles in a row of the image
	scratch       []tile[T] // one a worker
	squares       []float64 // one a tile

	// The task and its arguments.
	task             func(worker, i int)
	step             Step
	dst, x, previous []T
}

const (
	// margin is how far the gradient at a pixel looks: one cell, and two blurs.
	margin = 3
	// align makes rows whole numbers of vector steps.
	align = 16
	// The rows of a tile's pipeline about fill a level-1 cache.
	maxColumns = pitch - 2*align
	// Tall tiles spend less on their margins, and low ones share out a small image.
	minRows, maxRows = 32, 128
)

// New plans the penalty.
func New[T simd.Float](shape Shape, team *par.Team) *Penalty[T] {
	across, down := pieces(shape.Width, maxColumns), pieces(shape.Height, min(max(shape.Height/4, minRows), maxRows))
	p := &Penalty[T]{
		Shape: shape, kernels: fastest[T](), team: team, across: across, squares: make([]float64, across*down),
		columns: align * pieces(shape.Width, align*across), rows: pieces(shape.Height, down),
	}
	for range team.Workers() {
		p.scratch = append(p.scratch, newTile(p))
	}
	p.task = func(worker, i int) { p.squares[i] = p.scratch[worker].sweep(i%p.across*p.columns, i/p.across*p.rows) }
	return p
}

func pieces(n, size int) int { return (n + size - 1) / size }

// Descend sets dst = x + β(x − previous) − size·gradient(x), and returns
// ‖x − previous‖². dst may be previous, but not x.
func (p *Penalty[T]) Descend(dst, x, previous []T, step Step) (squares float64) {
	p.dst, p.x, p.previous, p.step = dst, x, previous, step
	p.team.Do(len(p.squares), p.task)
	for _, s := range p.squares {
		squares += s
	}
	return squares
}
