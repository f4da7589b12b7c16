package dct

import (
	"unsafe"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// A Plan2D computes an orthonormal transform of a row-major image, and its
// inverse. Its scratch space is a few rows and columns.
type Plan2D[T simd.Float] struct {
	width, height int
	team          *par.Team
	rows, columns lineTransform[T]
	ribbon        *ribbon[T] // if not nil, it does all the work

	// The column programs that need no copies; nil where copies are quicker.
	directForward, directInverse *strip.Direct[T]

	// The call in progress, and the tasks that serve it.
	dst, src            []T
	inverse             bool
	rowTask, columnTask func(worker, i int)
}

// suitsDirect reports whether columns are best transformed where they lie. Those
// of an image beyond the last-level cache, and those whose cells all fall in a few
// cache sets, are better copied out a few strips at a time.
func suitsDirect[T simd.Float](width, height int) bool {
	rowBytes := width * int(unsafe.Sizeof(T(0)))
	return rowBytes*height <= 8<<20 && rowBytes%2048 != 0
}

// NewPlan2D returns the 2-D DCT-II for images of the given size, which must be
// positive. Its inverse is the DCT-III.
func NewPlan2D[T simd.Float](width, height int, team *par.Team) *Plan2D[T] {
	checkSize(width, height)
	if min(width, height) == 1 || tooThin(width, height) {
		return &Plan2D[T]{width: width, height: height, ribbon: newRibbon[T](width, height, team)}
	}
	return newSeparable(width, height, team, cosineTransform[T])
}

// newSeparable returns a plan that applies a real transform to rows and columns.
func newSeparable[T simd.Float](width, height int, team *par.Team, along func(n int) lineTransform[T]) *Plan2D[T] {
	p := &Plan2D[T]{width: width, height: height, team: team, rows: along(width)}
	if p.columns = p.rows; height != width {
		p.columns = along(height)
	}
	perStrip := p.rows.forward.RealLines()
	p.rows.byStrips(height, perStrip, team)
	if suitsDirect[T](width, height) && !p.columns.forward.Wide() {
		p.columns.byStrips(width, perStrip, team)
		p.directForward, p.directInverse = p.columns.forward.Direct(width), p.columns.inverse.Direct(width)
	} else {
		p.columns.byPanels(width, perStrip, team)
	}
	p.rowTask, p.columnTask = p.transformRows, p.transformColumns
	return p
}

func cosineTransform[T simd.Float](n int) lineTransform[T] {
	return remember("cosine", n, func() lineTransform[T] {
		return realTransform(n, strip.NewWideBuilder[T], func(k int) complex128 { return cosineFactor(k, n) })
	})
}

// Forward sets dst to the transform of src. dst may be src.
func (p *Plan2D[T]) Forward(dst, src []T) { p.transform(dst, src, false) }

// Inverse undoes Forward. dst may be src.
func (p *Plan2D[T]) Inverse(dst, src []T) { p.transform(dst, src, true) }

func (p *Plan2D[T]) transform(dst, src []T, inverse bool) {
	checkLengths(p.width*p.height, dst, src)
	if p.ribbon != nil {
		p.ribbon.transform(dst, src, inverse)
		return
	}
	p.dst, p.src, p.inverse = dst, src, inverse
	p.team.Do(p.rows.pieces(), p.rowTask)
	p.team.Do(p.columns.pieces(), p.columnTask)
	p.dst, p.src = nil, nil
}

func (p *Plan2D[T]) transformRows(worker, i int) {
	p.rows.piece(worker, i).asRows(p.rows.program(p.inverse), p.dst, p.src, p.width)
}

func (p *Plan2D[T]) transformColumns(worker, i int) {
	columns, direct := p.columns.piece(worker, i), p.directForward
	if p.inverse {
		direct = p.directInverse
	}
	columns.inPlace(p.columns.program(p.inverse), direct, p.columns.perStrip, p.dst, p.width)
}
