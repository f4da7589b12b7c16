// Package kspace models a two-dimensional Cartesian MRI scan. Coil c reads
//
//	y_c = mask · F(S_c x) + noise,
//
// where x is the complex image, S_c the coil's sensitivity map and F the centred
// unitary Fourier transform.
//
// [Calibrate] turns a [Scan] into a [Model]. It estimates the covariance of the
// noise, mixes the coils into at most twelve virtual ones whose noise is white,
// and finds their maps, with Σ|S_c|² = 1 so that the operator's norm is at most 1.
// The maps take in the phase of a blurred image, which leaves x nearly real. A
// method recovers x through an [Operator], and [Model.Picture] turns it into the
// picture that the scanner's own coils would show.
//
// A complex vector or image is stored as its real parts, then its imaginary parts.
package kspace
