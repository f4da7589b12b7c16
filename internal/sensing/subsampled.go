package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// piece is the number of rows that a core gathers or scatters at a time.
const piece = 1 << 13

// A transform is an orthonormal n×n matrix, of which sensing keeps some rows.
// Forward keeps src; Inverse must accept dst and src being the same slice.
type transform[T simd.Float] interface {
	Forward(dst, src []T)
	Inverse(dst, src []T)
}

// subsampled is the operator made of some rows of a transform.
type subsampled[T simd.Float] struct {
	transform transform[T]
	rows      []int32
	ascending bool // strictly, which rules out repeats
	spectrum  []T

	team                  *par.Team
	dst, src              []T // the arguments of the tasks
	gatherTask, placeTask func(worker, i int)
}

// subsample returns an operator for each list of rows. They share t and their
// scratch space.
func subsample[T simd.Float](t transform[T], n int, rows [][]int32, team *par.Team) []linop.Operator[T] {
	spectrum := huge.Make[T](n)
	operators := make([]linop.Operator[T], len(rows))
	for c := range rows {
		a := &subsampled[T]{transform: t, rows: rows[c], ascending: ascending(rows[c]), spectrum: spectrum, team: team}
		a.gatherTask, a.placeTask = a.gatherPiece, a.placePiece
		operators[c] = a
	}
	return operators
}

func (a *subsampled[T]) Dims() (m, n int) { return len(a.rows), len(a.spectrum) }

func (a *subsampled[T]) OrthonormalRows() bool {
	if a.ascending {
		return true
	}
	_, repeated := FirstRepeat(a.rows, len(a.spectrum))
	return !repeated
}

func (a *subsampled[T]) Apply(dst, x []T) {
	a.transform.Forward(a.spectrum, x)
	a.eachPiece(a.gatherTask, dst, a.spectrum)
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
	a.dst, a.src = nil, nil
}

func (a *subsampled[T]) gatherPiece(_, i int) {
	lo, hi := i*piece, min((i+1)*piece, len(a.rows))
	gather(a.dst[lo:hi], a.src, a.rows[lo:hi])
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
