// Package wavelet computes orthonormal two-dimensional wavelet transforms of
// images of any size: Haar, Daubechies and symlets, on shifted grids.
//
// An image of n pixels has exactly n coefficients. Nothing is padded and nothing
// wraps around. Instead the filters change at the borders, so that they stay
// orthonormal and keep their vanishing moments, and the transform goes on until
// one average is left. A constant image therefore has one nonzero coefficient.
package wavelet
