package kspace

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A matrix is a small complex matrix, by rows. gonum factorises only real ones.
type matrix [][]complex128

func newMatrix(rows, columns int) matrix {
	return slices.AppendSeq(make(matrix, 0, rows), slices.Chunk(make([]complex128, rows*columns), columns))
}

func square(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled(z complex128, a float64) complex128 { return complex(real(z)*a, imag(z)*a) }

// inner returns Σ aᵢ·conj(bᵢ).
func inner(a, b []complex128) (sum complex128) {
	for i, z := range b[:len(a)] {
		sum += a[i] * cmplx.Conj(z)
	}
	return sum
}

// covariance returns the mean of z zᴴ over the columns z of a matrix, each of whose
// rows is a complex vector.
func covariance(rows [][]float64, team *par.Team) matrix {
	c, n := newMatrix(len(rows), len(rows)), len(rows[0])/2
	team.Do(len(rows), func(_, i int) {
		a := split(rows[i])
		for j := range i + 1 {
			b := split(rows[j])
			z := complex(vec.Dot(rows[i], rows[j]), vec.Dot(a.im, b.re)-vec.Dot(a.re, b.im))
			c[i][j] = scaled(z, 1/float64(n))
			c[j][i] = cmplx.Conj(c[i][j])
		}
	})
	return c
}

func (a matrix) meanDiagonal() (mean float64) {
	for i := range a {
		mean += real(a[i][i]) / float64(len(a))
	}
	return mean
}

func (a matrix) adjoint() matrix {
	b := newMatrix(len(a[0]), len(a))
	for i, row := range a {
		for j, z := range row {
			b[j][i] = cmplx.Conj(z)
		}
	}
	return b
}

func (a matrix) times(b matrix) matrix {
	c := newMatrix(len(a), len(b[0]))
	for i, sum := range c {
		for k, factor := range a[i] {
			cmplxs.AddScaled(sum, factor, b[k])
		}
	}
	return c
}

// factorise sets the lower triangle of a to the Cholesky factor of h + shift·I, with
// h Hermitian and not negative, and shift positive. It reads h's lower triangle.
func (a matrix) factorise(h matrix, shift float64) {
	for i, row := range a {
		for j, above := range a[:i] {
			row[j] = scaled(h[i][j]-inner(row[:j], above), 1/real(above[j]))
		}
		row[i] = complex(math.Sqrt(max(real(h[i][i]-inner(row[:i], row)), 0)+shift), 0)
	}
}

func (a matrix) cholesky(shift float64) matrix {
	l := newMatrix(len(a), len(a))
	l.factorise(a, shift)
	return l
}

// solve multiplies z by (a aᴴ)⁻¹, for a lower triangular a.
func (a matrix) solve(z []complex128) {
	for i, row := range a {
		sum := z[i]
		for j, factor := range row[:i] {
			sum -= factor * z[j]
		}
		z[i] = scaled(sum, 1/real(row[i]))
	}
	for i, row := range slices.Backward(a) {
		z[i] = scaled(z[i], 1/real(row[i]))
		for j, factor := range row[:i] {
			z[j] -= cmplx.Conj(factor) * z[i]
		}
	}
}

// inverseAdjoint returns a⁻ᴴ, which is upper triangular, for a lower triangular a.
func (a matrix) inverseAdjoint() matrix {
	u := newMatrix(len(a), len(a))
	for i, row := range u {
		row[i] = complex(1/real(a[i][i]), 0)
		for j := i + 1; j < len(a); j++ {
			row[j] = scaled(inner(row[i:j], a[j][i:]), -1/real(a[j][j]))
		}
	}
	return u
}

// eigen returns the eigenvalues of a Hermitian matrix, largest first, and the matrix
// whose rows are the adjoints of its eigenvectors. It destroys a, by Jacobi rotations.
func (a matrix) eigen() ([]float64, matrix) {
	n, negligible := len(a), 1e-13*a.meanDiagonal()
	rows, order := newMatrix(n, n), make([]int, n)
	for i := range rows {
		rows[i][i], order[i] = 1, i
	}
	for rotated := true; rotated; {
		rotated = false
		for p := range n {
			for q := range p {
				if cmplx.Abs(a[p][q]) > negligible {
					a.rotate(rows, p, q)
					rotated = true
				}
			}
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(real(a[j][j]), real(a[i][i])) })
	values, sorted := make([]float64, n), make(matrix, n)
	for i, from := range order {
		values[i], sorted[i] = real(a[from][from]), rows[from]
	}
	return values, sorted
}

// rotate clears a[p][q] by a ← J a Jᴴ, and sets rows ← J rows.
func (a matrix) rotate(rows matrix, p, q int) {
	size := cmplx.Abs(a[p][q])
	sin, cos := math.Sincos(math.Atan(2*size/real(a[p][p]-a[q][q])) / 2)
	s := scaled(a[p][q], sin/size)
	turn := func(x, y *complex128, s complex128) { *x, *y = scaled(*x, cos)+s**y, scaled(*y, cos)-cmplx.Conj(s)**x }
	for k := range a {
		turn(&a[p][k], &a[q][k], s)
		turn(&rows[p][k], &rows[q][k], s)
	}
	for _, row := range a {
		turn(&row[p], &row[q], cmplx.Conj(s))
	}
	a[p][q], a[q][p] = 0, 0
}
