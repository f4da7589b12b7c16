// Package compact holds a matrix of patterns in the type that its entries need, so that
// a stack of masks takes a byte a pixel, and multiplies vectors by it in that form.
package compact

import (
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/bitmat"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/widen"
)

// largeEntries is the size from which a matrix is worth keeping in its own type.
const largeEntries = 1 << 20

// IsLarge reports whether a matrix of that size is worth keeping in its own type.
func IsLarge(rows, columns int) bool { return int64(rows)*int64(columns) > largeEntries }

// A Matrix is read-only, and safe for concurrent use.
type Matrix struct {
	rows, columns int
	entries       storage

	surveyed sync.Once
	survey   survey

	packed           sync.Once
	bits, transposed *bitmat.Matrix
}

// New returns the matrix with those row-major entries, which must not change afterwards.
func New[N widen.Number](rows, columns int, entries []N) *Matrix {
	return &Matrix{rows: rows, columns: columns, entries: values[N](entries[:rows*columns])}
}

// From returns a, whose memory it may share. It is nil if a is nil or empty.
func From(a mat.Matrix) *Matrix {
	switch a := a.(type) {
	case nil:
		return nil
	case *Matrix:
		return a
	case *mat.Dense:
		if a == nil || a.IsEmpty() {
			return nil
		} else if raw := a.RawMatrix(); raw.Stride == raw.Cols {
			return New(raw.Rows, raw.Cols, raw.Data)
		}
	}
	rows, columns := a.Dims()
	if rows == 0 || columns == 0 {
		return nil
	}
	return Build(rows, columns, func(row []float64, i int) { mat.Row(row, i, a) })
}

// Build returns the narrow matrix whose rows fill sets, in turn.
func Build(rows, columns int, fill func(row []float64, i int)) *Matrix {
	b, row := NewBuilder(rows, columns), make([]float64, columns)
	for i := range rows {
		fill(row, i)
		b.Add(row)
	}
	return b.Matrix()
}

// At implements mat.Matrix.
func (a *Matrix) At(i, j int) float64 {
	if j < 0 || j >= a.columns {
		panic(mat.ErrColAccess)
	}
	return a.entries.at(i*a.columns + j)
}

// T implements mat.Matrix.
func (a *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// Head returns the first rows, whose memory it shares.
func (a *Matrix) Head(rows int) *Matrix {
	if rows == a.rows {
		return a
	}
	return &Matrix{rows: rows, columns: a.columns, entries: a.entries.head(rows * a.columns)}
}

// Pick returns the matrix of those rows.
func (a *Matrix) Pick(rows []int) *Matrix {
	return Build(len(rows), a.columns, func(row []float64, i int) { a.Row(row, rows[i]) })
}

// Dims returns the numbers of rows and columns.
func (a *Matrix) Dims() (rows, columns int) { return a.rows, a.columns }

// Row copies row i to the start of dst, and returns that part.
func (a *Matrix) Row(dst []float64, i int) []float64 {
	dst = dst[:a.columns]
	copy(dst, a.entries.double(dst, i*a.columns))
	return dst
}

// Floats returns all entries, row by row. They are shared if they are kept as float64.
func (a *Matrix) Floats() []float64 {
	if same, ok := a.entries.(values[float64]); ok {
		return same
	}
	return a.entries.double(make([]float64, a.rows*a.columns), 0)
}

// Dense returns the matrix of Floats.
func (a *Matrix) Dense() *mat.Dense { return mat.NewDense(a.rows, a.columns, a.Floats()) }

// Entries returns the entries of a, row by row, if it keeps them as N.
func Entries[N widen.Number](a *Matrix) ([]N, bool) {
	entries, ok := a.entries.(values[N])
	return entries, ok
}

// Range returns the least and the largest entry. Both are NaN if any entry is.
func (a *Matrix) Range() (lo, hi float64) {
	s := a.describe()
	return s.lo, s.hi
}

// Narrow returns the matrix in the smallest type that holds every entry exactly.
func (a *Matrix) Narrow() *Matrix {
	if a.describe().narrowest().size() >= a.entries.size() {
		return a
	}
	return a.Map(func(v float64) float64 { return v })
}

// Map returns the narrow matrix of f of each entry.
func (a *Matrix) Map(f func(float64) float64) *Matrix {
	return Build(a.rows, a.columns, func(row []float64, i int) {
		for j, v := range a.Row(row, i) {
			row[j] = f(v)
		}
	})
}

// Peak returns the largest size of an entry.
func (a *Matrix) Peak() float64 {
	lo, hi := a.Range()
	return max(-lo, hi)
}

// PeakOne returns the matrix over its peak. A large one is rounded to float32, as eight
// bytes an entry would buy nothing.
func (a *Matrix) PeakOne() *Matrix {
	switch peak := a.Peak(); {
	case peak == 0 || peak == 1:
		return a
	case IsLarge(a.Dims()):
		return a.Map(func(v float64) float64 { return float64(float32(v / peak)) })
	default:
		return a.Map(func(v float64) float64 { return v / peak })
	}
}

func (a *Matrix) describe() *survey {
	a.surveyed.Do(func() {
		scratch := make([]float64, a.columns)
		for i := range a.rows {
			a.survey.add(a.entries.double(scratch, i*a.columns))
		}
	})
	return &a.survey
}

// storage is a list of numbers of one type.
type storage interface {
	// size returns the bytes in one number.
	size() int
	at(i int) float64
	head(n int) storage
	// single and double return len(scratch) numbers from the first on: in scratch, or
	// in place if they are of that type.
	single(scratch []float32, first int) []float32
	double(scratch []float64, first int) []float64
	// appended returns the list with more numbers, after making room for total in all.
	appended(more []float64, total int) storage
	pack(columns int, one float64, team *par.Team) (bits, transposed *bitmat.Matrix)
}
