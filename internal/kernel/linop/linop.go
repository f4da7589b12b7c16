// Package linop defines the linear operator that every layer shares, in either
// precision. Operator[float64] has the method set of solver.Operator.
package linop

import "github.com/parnes-cs/parnes/internal/kernel/simd"

// An Operator is an m×n matrix A known by its products. Products overwrite
// dst, leave their argument alone, and take slices that do not overlap. An
// operator may own scratch space, so it serves one goroutine at a time.
type Operator[T simd.Float] interface {
	Dims() (m, n int)
	// Apply sets dst = A x.
	Apply(dst, x []T)
	// Adjoint sets dst = Aᵀ y.
	Adjoint(dst, y []T)
}

// An InPlace operator is some rows of an orthonormal transform. It moves an image
// toward its readings with no second image, and so with half the memory traffic.
type InPlace[T simd.Float] interface {
	// Analyse sets misfit = A x − y, and replaces x by its transform.
	Analyse(misfit, x, y []T)
	// Synthesise turns that transform into x − share·Aᵀ misfit.
	Synthesise(x, misfit []T, share T)
}

// HasOrthonormalRows reports whether a declares A Aᵀ = I through a method
// OrthonormalRows that returns true.
func HasOrthonormalRows[T simd.Float](a Operator[T]) bool {
	declared, ok := a.(interface{ OrthonormalRows() bool })
	return ok && declared.OrthonormalRows()
}
