package dct

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// tooThin reports whether strips along a matrix's long side, with their tables,
// would be large and outweigh the matrix itself.
func tooThin(width, height int) bool { return min(width, height) < 64 && max(width, height) > 1<<15 }

// A ribbon is the 2-D DCT of a long, thin image. It takes the long lines one at a
// time, with a 1-D plan.
type ribbon[T simd.Float] struct {
	long   *Plan[T]
	count  int // of long lines
	column []T // for a copy of one of them; nil if they are contiguous
	short  lineTransform[T]

	// The call in progress, and the task that serves it.
	team      *par.Team
	image     []T
	inverse   bool
	shortTask func(worker, i int)
}

func newRibbon[T simd.Float](width, height int, team *par.Team) *ribbon[T] {
	r := &ribbon[T]{long: NewPlan[T](max(width, height), team), count: min(width, height), team: team}
	if r.count == 1 {
		return r
	}
	if height > width {
		r.column = make([]T, height)
	}
	r.short = cosineTransform[T](r.count)
	r.short.byPanels(r.long.n, r.short.forward.RealLines(), team)
	r.shortTask = r.transformShort
	return r
}

func (r *ribbon[T]) transform(dst, src []T, inverse bool) {
	for j, n := 0, r.long.n; j < r.count; j++ {
		if r.column == nil {
			r.long.transform(dst[j*n:][:n], src[j*n:][:n], inverse)
			continue
		}
		for i := range r.column {
			r.column[i] = src[i*r.count+j]
		}
		r.long.transform(r.column, r.column, inverse)
		for i, v := range r.column {
			dst[i*r.count+j] = v
		}
	}
	if r.count > 1 {
		r.image, r.inverse = dst, inverse
		r.team.Do(r.short.pieces(), r.shortTask)
		r.image = nil
	}
}

func (r *ribbon[T]) transformShort(worker, i int) {
	program, lines := r.short.program(r.inverse), r.short.piece(worker, i)
	if r.column == nil {
		lines.asColumns(program, r.image, r.long.n)
	} else {
		lines.asRows(program, r.image, r.image, r.count)
	}
}
