// Package dct computes orthonormal cosine and Hartley transforms and the unitary
// Fourier transform, in O(n log n) time at every size.
//
// A plan owns its scratch space, so it serves one caller at a time and allocates
// nothing when it runs. It shares its work among a team, and its results are the
// same, bit for bit, whatever the team's size. A slice of the wrong length is a
// bug in the caller and causes a panic.
package dct
