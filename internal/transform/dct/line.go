package dct

import (
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// A lineTransform is a pair of programs, each the transpose of the other, with
// the scratch space to run them on every line of a matrix.
type lineTransform[T simd.Float] struct {
	forward, inverse *strip.Program[T]

	lines    int // in the matrix
	perStrip int // lines in a strip
	perPanel int // lines in a panel, which is one piece of parallel work
	panels   []*strip.Panel[T]
}

// Columns are copied several strips at a time, because a row's neighbouring cache
// lines come almost free with the first, as long as the panel stays in cache.
const (
	maxStrips  = 4
	panelBytes = 2 << 20
)

// byStrips allocates a strip for each worker.
func (t *lineTransform[T]) byStrips(lines, perStrip int, team *par.Team) {
	t.allocate(lines, perStrip, 1, team)
}

// byPanels allocates a few strips for each worker.
func (t *lineTransform[T]) byPanels(lines, perStrip int, team *par.Team) {
	strips := min(maxStrips, panelBytes/t.forward.Bytes(), lines/perStrip/team.Workers())
	t.allocate(lines, perStrip, max(strips, 1), team)
}

func (t *lineTransform[T]) allocate(lines, perStrip, strips int, team *par.Team) {
	t.lines, t.perStrip, t.perPanel = lines, perStrip, strips*perStrip
	workers := team.Workers()
	if t.pieces() == 1 {
		workers = 1 // a team runs a single piece on the caller
	}
	for range workers {
		t.panels = append(t.panels, strip.NewPanel(t.forward, strips))
	}
}

func (t *lineTransform[T]) pieces() int { return (t.lines + t.perPanel - 1) / t.perPanel }

// A piece is a panel readied for count lines, from line first on.
type piece[T simd.Float] struct {
	*strip.Panel[T]
	first, count, strips int
}

func (t *lineTransform[T]) piece(worker, i int) piece[T] {
	panel, first := t.panels[worker], i*t.perPanel
	count := min(t.perPanel, t.lines-first)
	return piece[T]{panel, first, count, panel.Reserve(count, t.perStrip)}
}

func (t *lineTransform[T]) program(inverse bool) *strip.Program[T] {
	if inverse {
		return t.inverse
	}
	return t.forward
}

func (p piece[T]) run(program *strip.Program[T]) {
	for s := range p.strips {
		program.Run(p.Strip(s))
	}
}

// asRows transforms the piece's lines, which are real rows of a matrix.
func (p piece[T]) asRows(program *strip.Program[T], dst, src []T, width int) {
	p.Both.LoadRows(program.In, src[p.first*width:], width, p.count)
	p.run(program)
	p.Both.StoreRows(program.Out, dst[p.first*width:], width, p.count)
}

// asColumns transforms the piece's lines, which are real columns of a matrix, in place.
func (p piece[T]) asColumns(program *strip.Program[T], matrix []T, width int) {
	p.Both.LoadColumns(program.In, matrix[p.first:], width, p.count)
	p.run(program)
	p.Both.StoreColumns(program.Out, matrix[p.first:], width, p.count)
}

// inPlace is asColumns, without the copies if the piece is one whole strip and direct is not nil.
func (p piece[T]) inPlace(program *strip.Program[T], direct *strip.Direct[T], perStrip int, matrix []T, width int) {
	if direct != nil && p.count == perStrip {
		direct.Run(p.Strip(0), matrix[p.first:])
	} else {
		p.asColumns(program, matrix, width)
	}
}

// A makhoul is the order in which a DFT of that length gives the DCT-II: the even
// elements, then the odd ones backwards.
type makhoul int

func (n makhoul) at(i int) int { return min(2*i, 2*(int(n)-i)-1) }

// realTransform returns the DFT of real lines taken in Makhoul's order, with
// element k scaled by factor(k) and laid out as by [strip.Builder.Split].
func realTransform[T simd.Float](n int, start func(n int) *strip.Builder[T], factor func(k int) complex128,
) lineTransform[T] {
	forward := start(n)
	forward.Gather(makhoul(n).at)
	forward.DFT()
	forward.Split(factor)

	inverse := start(n)
	inverse.Merge(factor)
	inverse.InverseDFT()
	inverse.Scatter(makhoul(n).at)
	return lineTransform[T]{forward: forward.Program(), inverse: inverse.Program()}
}

// cosineFactor turns element k of the DFT in Makhoul's order into elements k and
// n−k of the orthonormal DCT-II.
func cosineFactor(k, n int) complex128 {
	if k == 0 {
		return complex(math.Sqrt(1/float64(n)), 0)
	}
	return strip.Root(k, 4*n) * complex(math.Sqrt(2/float64(n)), 0)
}

func checkSize(width, height int) {
	if width < 1 || height < 1 {
		panic(fmt.Sprintf("dct: size %d×%d is not positive", width, height))
	}
}

func checkLengths[T simd.Float](n int, a, b []T) {
	if len(a) != n || len(b) != n {
		panic(fmt.Sprintf("dct: slices of length %d and %d for a plan of %d", len(a), len(b), n))
	}
}
