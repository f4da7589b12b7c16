// Package eigen diagonalises real symmetric matrices, by Householder reduction
// and the implicit QL method.
//
// It exists for speed: it keeps eigenvectors in rows and rotates them a
// cache-sized strip at a time, where gonum's mat.EigenSym strides down columns.
// BenchmarkSymmetric compares the two.
package eigen

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Symmetric returns the eigenvalues of the n×n matrix a, in no particular
// order, and overwrites row i of a with the unit eigenvector of value i. It
// reads only the upper triangle, whose squares must not overflow.
func Symmetric(ctx context.Context, a []float64, n int, team *par.Team) ([]float64, error) {
	diagonal, beside, err := tridiagonalise(ctx, a, n)
	if err != nil {
		return nil, err
	}
	vectors := newStrips(n, team)
	team.Do((n+stripWidth-1)/stripWidth, func(_, i int) {
		if ctx.Err() == nil {
			vectors.setRows(i*stripWidth, reflectedRows(a, n, i*stripWidth, min((i+1)*stripWidth, n)))
		}
	})
	if err := diagonalise(ctx, diagonal, beside, vectors); err != nil {
		return nil, err
	}
	vectors.copyTo(a)
	return diagonal, nil
}

// tridiagonalise returns T = Qᵀ A Q, with Q = H₀ H₁ …. It leaves right of the
// diagonal in row k the v of Hₖ = I − v vᵀ.
func tridiagonalise(ctx context.Context, a []float64, n int) (diagonal, beside []float64, err error) {
	diagonal, beside = make([]float64, n), make([]float64, n)
	scratch := make([]float64, n)
	for k := range n {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		diagonal[k] = a[k*n+k]
		v := a[k*n+k+1 : (k+1)*n]
		norm := vec.Norm2(v)
		if norm < 1e-150 {
			clear(v)
			continue
		}
		beside[k] = -math.Copysign(norm, v[0])
		v[0] -= beside[k]
		vec.Scale(v, 1/math.Sqrt(norm*math.Abs(v[0])), v)

		// H B H = B − v wᵀ − w vᵀ for the trailing block B, with w = B v − (vᵀB v/2) v.
		row := func(i int) []float64 { return a[(k+1+i)*(n+1) : (k+2+i)*n] }
		w := scratch[:len(v)]
		clear(w)
		for i := range v {
			w[i] += vec.Dot(row(i), v[i:])
			vec.AddScaled(w[i+1:], w[i+1:], v[i], row(i)[1:])
		}
		vec.AddScaled(w, w, -vec.Dot(v, w)/2, v)
		for i := range v {
			vec.AddScaled(row(i), row(i), -v[i], w[i:])
			vec.AddScaled(row(i), row(i), -w[i], v[i:])
		}
	}
	return diagonal, beside, nil
}

// reflectedRows returns the rows of Qᵀ from first up to end.
func reflectedRows(a []float64, n, first, end int) []float64 {
	rows := make([]float64, (end-first)*n)
	for i := first; i < end; i++ {
		rows[(i-first)*n+i] = 1
	}
	for k := end - 2; k >= 0; k-- {
		v := a[k*n+k+1 : (k+1)*n]
		for i := range end - first {
			tail := rows[i*n+k+1 : (i+1)*n]
			vec.AddScaled(tail, tail, -vec.Dot(tail, v), v)
		}
	}
	return rows
}
