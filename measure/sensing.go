package measure

import (
	"fmt"

	"github.com/parnes-cs/parnes/internal/sensing"
)

// A Sensing is a way of measuring an image.
type Sensing string

// The sensing kinds.
const (
	// DCT takes random rows of the 2-D DCT-II, more of them at low frequencies.
	// It is the default.
	DCT Sensing = "dct"
	// HaarDCT takes uniformly random rows of the 1-D DCT-II of the signed and
	// permuted Haar coefficients, as the PARNES paper does.
	HaarDCT Sensing = "haar-dct"
	// Scrambled takes uniformly random rows of the 1-D DCT-II of the permuted
	// pixels, always with row 0.
	Scrambled Sensing = "scrambled"
	// Lowpass takes the lowest frequencies of the 2-D DCT-II. It is not random:
	// it is the yardstick that compressed sensing has to beat.
	Lowpass Sensing = "lowpass"

	// Walsh takes the first Walsh–Hadamard patterns of an Order.
	Walsh Sensing = "walsh"
	// Fourier takes random frequencies of the 2-D DFT, more of them low. The real
	// and the imaginary part of one count as two measurements.
	Fourier Sensing = "fourier"
	// Pixels takes uniformly random pixels.
	Pixels Sensing = "pixels"
	// Matrix applies a given matrix to the image, or to each of its blocks.
	Matrix Sensing = "matrix"
	// KSpace is a two-dimensional Cartesian MRI scan of a complex image. For each coil,
	// Y holds the real parts of its samples in row order, and then the imaginary parts.
	// The array "mask", height × width with frequency zero in the middle, marks the
	// sampled points. The array "coils", of coils × 2 × height × width, may hold the two
	// parts of each coil's map. A simulated scan has eight coils and samples whole columns.
	KSpace Sensing = "kspace"
	// Snapshot sums frames or bands, each times its mask, into exposures. Y holds each
	// exposure in row order, and the array "masks" is masks × height × width. An exposure
	// has a plane for each mask, so a Ratio of 1/8, the default, draws eight. With Disperse,
	// an exposure has all bands, each moved that many columns on, and one mask may serve them all.
	Snapshot Sensing = "snapshot"

	// Adaptive takes 2-D DCT-II functions of small blocks in rounds, each chosen from
	// the readings before it.
	Adaptive Sensing = "adaptive"
	// AdaptiveWalsh is Adaptive with Walsh–Hadamard functions.
	AdaptiveWalsh Sensing = "adaptive-walsh"
)

// Sensings returns every sensing kind, the default first.
func Sensings() []Sensing { return sensing.Names[Sensing](func(*sensing.Kind) bool { return true }) }

// ParseSensing returns the sensing kind of that name.
func ParseSensing(name string) (Sensing, error) {
	if sensing.Lookup(name) == nil {
		return "", fmt.Errorf("unknown sensing kind %q; use one of %v", name, Sensings())
	}
	return Sensing(name), nil
}
