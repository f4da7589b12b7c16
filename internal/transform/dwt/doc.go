// Package dwt computes orthonormal two-dimensional wavelet transforms of any
// size, down to a single mean coefficient.
//
// # Levels
//
// A level splits the rows and the columns of a w×h approximation into w′×h′
// averages, which the next level takes, and three bands of details. An axis that
// is down to one sample stays as it is. Nothing is padded and nothing wraps
// around: the filters change at the borders, so that a constant image has only
// coefficient 0.
//
// # Layout
//
// Coefficients run from coarse to fine. The details of a level fill the indices
// from w′h′ to wh with three row-major bands:
//
//	across    (w−w′) × h′      details along a row, averages down a column
//	down      w′ × (h−h′)      averages along a row, details down a column
//	diagonal  (w−w′) × (h−h′)  details both ways
//
// The haar-dct measurement format depends on this layout.
//
// # Haar
//
// Under the shift d, sample i of an axis lies in cell ⌊(i+d)/2ˡ⌋ after l levels.
// A cell made of two parts, with n₀ and n₁ samples and the values x₀ and x₁, has
// the average c·x₀ + s·x₁ and the detail s·x₀ − c·x₁, where c² = n₀/(n₀+n₁) and
// s² = n₁/(n₀+n₁). A cell with one part keeps its value. With no shift and sides
// that are powers of two, this is the textbook transform.
//
// # Longer filters
//
// Bit l of the shift moves the filters of level l one sample towards the start.
// At the borders they give way to functions that are designed at plan time and
// have as many vanishing moments: see interval.
package dwt
