package homotopy

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A basis is the QR factorisation of a list of columns that grows and shrinks.
// gonum's factorisation cannot be updated.
type basis struct {
	q orthonormal
	r [][]float64 // column j of the triangle has j+1 elements
}

// reject removes from v its part in the span, and returns that part's
// coordinates. A second round removes the rounding errors of the first.
func (f *basis) reject(v []float64) []float64 {
	coordinates := make([]float64, len(f.r), len(f.r)+1)
	for range 2 {
		f.q.remove(v, coordinates)
	}
	return coordinates
}

// add appends a column, which it keeps, unless that is in the span already.
func (f *basis) add(column []float64) bool {
	whole := vec.Norm2(column)
	r := f.reject(column)
	rest := vec.Norm2(column)
	if !f.q.extend(column, rest/whole) {
		return false
	}
	f.r = append(f.r, append(r, rest))
	return true
}

// remove deletes column i and restores the triangle by Givens rotations.
func (f *basis) remove(i int) {
	blas := blas64.Implementation()
	f.r = slices.Delete(f.r, i, i+1)
	for j := i; j < len(f.r); j++ {
		c, s, _, _ := blas.Drotg(f.r[j][j], f.r[j][j+1])
		for _, column := range f.r[j:] {
			column[j], column[j+1] = c*column[j]+s*column[j+1], c*column[j+1]-s*column[j]
		}
		f.r[j] = f.r[j][:j+1]
		f.q.rotate(j, c, s)
	}
	f.q.shorten()
}

// solve returns R⁻¹v.
func (f *basis) solve(v []float64) []float64 {
	x := slices.Clone(v)
	for j, column := range slices.Backward(f.r) {
		x[j] /= column[j]
		vec.AddScaled(x[:j], x, -x[j], column)
	}
	return x
}

// solveTransposed returns R⁻ᵀv.
func (f *basis) solveTransposed(v []float64) []float64 {
	x := make([]float64, len(v))
	for j, column := range f.r {
		x[j] = (v[j] - vec.Dot(x[:j], column)) / column[j]
	}
	return x
}
