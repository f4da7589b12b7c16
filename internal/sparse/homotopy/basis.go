package homotopy

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// dependent is the share of a column below which what is new in it is rounding.
const dependent = 1e-13

// A basis is the QR factorisation of a list of columns that grows and shrinks.
// gonum's factorisation cannot be updated.
type basis struct {
	q [][]float64 // orthonormal columns
	r [][]float64 // column j of the triangle has j+1 elements
}

// reject removes from v its part in the span, and returns that part's
// coordinates. A second round removes the rounding errors of the first.
func (f *basis) reject(v []float64) []float64 {
	coordinates := make([]float64, len(f.q), len(f.q)+1)
	for range 2 {
		for j, q := range f.q {
			c := vec.Dot(q, v)
			vec.AddScaled(v, v, -c, q)
			coordinates[j] += c
		}
	}
	return coordinates
}

// add appends a column, which it keeps, unless that is in the span already.
func (f *basis) add(column []float64) bool {
	whole := vec.Norm2(column)
	r := f.reject(column)
	rest := vec.Norm2(column)
	if !(rest > dependent*whole) {
		return false
	}
	vec.Scale(column, 1/rest, column)
	f.q, f.r = append(f.q, column), append(f.r, append(r, rest))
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
		blas.Drot(len(f.q[j]), f.q[j], 1, f.q[j+1], 1, c, s)
	}
	f.q = f.q[:len(f.r)]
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

// combine sets dst = Q z.
func (f *basis) combine(dst, z []float64) {
	clear(dst)
	for j, q := range f.q {
		vec.AddScaled(dst, dst, z[j], q)
	}
}
