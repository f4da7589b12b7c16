// Package dct computes the orthonormal discrete cosine transform (DCT-II) of
// vectors and images, and its inverse (DCT-III), in O(n log n) time at every size.
//
// Coefficient k of a vector x of length n is
//
//	c(k) · Σ x[j] · cos(π k (j + ½) / n),  where c(0) = √(1/n) and the other c(k) = √(2/n).
//
// That is SciPy's dct and dctn with norm="ortho", and MATLAB's dct and dct2. The
// transform keeps the Euclidean norm, so its inverse is also its adjoint.
//
// A plan owns its scratch space and runs on the caller's goroutine. So it serves
// one goroutine at a time, and allocates nothing after it has been made.
package dct
