package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// piece is the number of rows that a core gathers or scatters at a time.
const piece = 1 << 13

// A transform is an orthonormal n×n matrix, of which sensing keeps some rows.
// Both directions keep src, unless it is dst.
type transform[T simd.Float] interface {
	Forward(dst, src []T)
	Inverse(dst, src []T)
}

// A spectrum is room for a transform. It is allocated on first use, as work in place needs none.
type spectrum[T simd.Float] struct {
	n      int
	values []T
}

// of returns the transform of x, which is valid until the next call.
func (s *spectrum[T]) of(t transform[T], x []T) []T {
	if s.values == nil {
		s.values = huge.Scratch[T](s.n)
	}
	t.Forward(s.values, x)
	return s.values
}

// subsampled is the operator made of some rows of a transform.
type subsampled[T simd.Float] struct {
	transform transform[T]
	rows      []int32
	ascending bool // strictly, which rules out repeats
	spectrum  *spectrum[T]

	team *par.Team
	// The arguments of the tasks.
	dst, src, y []T
	share       T

	gatherTask, placeTask, correctTask func(worker, i int)
}

// subsample returns an operator for each list of rows. They share t and their
// scratch space.
func subsample[T simd.Float](t transform[T], n int, rows [][]int32, team *par.Team) []linop.Operator[T] {
	shared := &spectrum[T]{n: n}
	operators := make([]linop.Operator[T], len(rows))
	for c := range rows {
		a := &subsampled[T]{transform: t, rows: rows[c], ascending: ascending(rows[c]), spectrum: shared, team: team}
		a.gatherTask, a.placeTask, a.correctTask = a.gatherPiece, a.placePiece, a.correctPiece
		operators[c] = a
	}
	return operators
}

func (a *subsampled[T]) Dims() (m, n int) { return len(a.rows), a.spectrum.n }

func (a *subsampled[T]) OrthonormalRows() bool {
	if a.ascending {
		return true
	}
	_, repeated := FirstRepeat(a.rows, a.spectrum.n)
	return !repeated
}

func (a *subsampled[T]) Apply(dst, x []T) {
	a.eachPiece(a.gatherTask, dst, a.spectrum.of(a.transform, x))
}

func (a *subsampled[T]) Analyse(misfit, x, y []T) {
	a.transform.Forward(x, x)
	a.y = y
	a.eachPiece(a.gatherTask, misfit, x)
}

func (a *subsampled[T]) Synthesise(x, misfit []T, share T) {
	if a.share = share; a.ascending {
		a.eachPiece(a.correctTask, x, misfit)
	} else {
		correct(x, misfit, a.rows, share)
	}
	a.transform.Inverse(x, x)
}

func (a *subsampled[T]) Adjoint(dst, y []T) {
	if a.ascending {
		a.eachPiece(a.placeTask, dst, y)
	} else {
		clear(dst)
		for i, row := range a.rows {
			dst[row] += y[i]
		}
	}
	a.transform.Inverse(dst, dst)
}

func (a *subsampled[T]) eachPiece(task func(worker, i int), dst, src []T) {
	a.dst, a.src = dst, src
	a.team.Do((len(a.rows)+piece-1)/piece, task)
	a.dst, a.src, a.y = nil, nil, nil
}

func (a *subsampled[T]) gatherPiece(_, i int) {
	lo, hi := i*piece, min((i+1)*piece, len(a.rows))
	gather(a.dst[lo:hi], a.src, a.rows[lo:hi])
	if a.y != nil {
		vec.Sub(a.dst[lo:hi], a.dst[lo:hi], a.y[lo:hi])
	}
}

func (a *subsampled[T]) correctPiece(_, i int) {
	lo, hi := i*piece, min((i+1)*piece, len(a.rows))
	correct(a.dst, a.src[lo:hi], a.rows[lo:hi], a.share)
}

// placePiece fills the stretch of the spectrum from this piece's first row to
// the next piece's.
func (a *subsampled[T]) placePiece(_, i int) {
	lo, hi := i*piece, min((i+1)*piece, len(a.rows))
	from, to := 0, len(a.dst)
	if lo > 0 {
		from = int(a.rows[lo])
	}
	if hi < len(a.rows) {
		to = int(a.rows[hi])
	}
	clear(a.dst[from:to])
	scatter(a.dst, a.src[lo:hi], a.rows[lo:hi])
}

func gather[T simd.Float](dst, src []T, index []int32) {
	dst = dst[:len(index)]
	for i, j := range index {
		dst[i] = src[j]
	}
}

func scatter[T simd.Float](dst, src []T, index []int32) {
	src = src[:len(index)]
	for i, j := range index {
		dst[j] = src[i]
	}
}

func correct[T simd.Float](dst, misfit []T, index []int32, share T) {
	misfit = misfit[:len(index)]
	for i, j := range index {
		dst[j] -= share * misfit[i]
	}
}

func ascending(rows []int32) bool {
	for i := 1; i < len(rows); i++ {
		if rows[i] <= rows[i-1] {
			return false
		}
	}
	return true
}

// FirstRepeat returns the first row that occurs twice among rows in [0, n).
func FirstRepeat(rows []int32, n int) (row int32, found bool) {
	if ascending(rows) {
		return 0, false
	}
	seen := make([]bool, n)
	for _, row := range rows {
		if seen[row] {
			return row, true
		}
		seen[row] = true
	}
	return 0, false
}
