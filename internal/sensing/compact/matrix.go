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
const largeEntries = 1 << 22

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

// FromDense returns a, whose memory it may share. It is nil if a is nil or empty.
func FromDense(a *mat.Dense) *Matrix {
	if a == nil || a.IsEmpty() {
		return nil
	}
	raw := a.RawMatrix()
	if raw.Stride != raw.Cols {
		raw = mat.DenseCopyOf(a).RawMatrix()
	}
	return New(raw.Rows, raw.Cols, raw.Data)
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
	b, row := NewBuilder(a.rows, a.columns), make([]float64, a.columns)
	for i := range a.rows {
		for j, v := range a.Row(row, i) {
			row[j] = f(v)
		}
		b.Add(row)
	}
	return b.Matrix()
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
	// single and double return len(scratch) numbers from the first on: in scratch, or
	// in place if they are of that type.
	single(scratch []float32, first int) []float32
	double(scratch []float64, first int) []float64
	// appended returns the list with more numbers, after making room for total in all.
	appended(more []float64, total int) storage
	pack(columns int, one float64, team *par.Team) (bits, transposed *bitmat.Matrix)
}
