package measure

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/sensing"
)

// DefaultRatio is the share of measurements to pixels when none is given.
const DefaultRatio = 0.25

// maxSNR bounds the signal-to-noise ratio, in dB either side of zero.
const maxSNR = 400

// Options say how to measure an image. The zero value takes a quarter as many
// noiseless DCT measurements as there are pixels.
type Options struct {
	Sensing Sensing
	// Ratio is in (0, 1]. A channel of n pixels gets round(Ratio·n)
	// measurements, and at least one. Of given Rows, a Mask or a Matrix, that many
	// are taken from the start, and 0 means all.
	Ratio float64
	// Seed fixes the rows, the permutation and the noise.
	Seed uint64

	// Order is for Walsh, whose default is Zigzag, and for Pixels: Random, or Natural for
	// a raster scan.
	Order Order
	// Rows, from 0, replace the drawn ones of Walsh (in natural order), Fourier and
	// Pixels, or pick rows of Matrix. They may repeat.
	Rows []int
	// Mask[y][x] selects row y·width + x instead. For Fourier it selects both parts
	// of a frequency, with frequency zero at the top left.
	Mask [][]bool
	// Matrix has a pattern in each row, with a column for each pixel of the image,
	// or of a block if Block is set. Its rows need not be independent.
	Matrix *mat.Dense
	// CompactMatrix may be given in place of a Matrix that would be too large in float64. Its
	// entries are kept in the smallest type that holds them, such as a byte for a mask.
	CompactMatrix mat.Matrix `json:"-"`
	// Block is the side of the square blocks. Those at the right and bottom edges
	// are filled up with zeros. For the adaptive kinds they are smaller instead, and the
	// side is 4 to 64, or 0 for one that suits the ratio.
	Block int
	// PixelOrder is how Order, Rows, Mask and Matrix run through an image or block.
	PixelOrder PixelOrder
	// Arrays and Disperse are as in Measurements. Arrays that are not given are drawn.
	Arrays   map[string]Array `json:",omitempty"`
	Disperse int              `json:",omitempty"`

	// Noise is the standard deviation of the Gaussian noise added to each
	// measurement, in the image's units.
	Noise float64
	// SNR, if not nil, sets the noise that many dB below the root mean square of
	// the measurements instead.
	SNR *float64
	// Bits, if not 0, passes the noisy measurements through a Converter of that
	// resolution whose range spans them.
	Bits int

	// Jobs limits the cores used; 0 means all. It does not affect the result.
	Jobs int
}

// Validate reports the first option that is out of range or contradicts another.
func (o Options) Validate() error {
	switch {
	case !(o.Ratio >= 0 && o.Ratio <= 1):
		return fmt.Errorf("the ratio is %v; it must be above 0 and at most 1", o.Ratio)
	case !isLevel(o.Noise):
		return fmt.Errorf("the noise is %v; it must be between 0 and %g", o.Noise, maxMagnitude)
	case o.SNR != nil && o.Noise != 0:
		return errors.New("both a noise level and a signal-to-noise ratio are given; keep one")
	case o.SNR != nil && !(math.Abs(*o.SNR) <= maxSNR):
		return fmt.Errorf("the signal-to-noise ratio is %v; it must be within ±%d dB", *o.SNR, maxSNR)
	case o.Bits != 0 && (o.Bits < minBits || o.Bits > maxBits):
		return fmt.Errorf("a converter of %d bits is asked for; use %d to %d", o.Bits, minBits, maxBits)
	}
	if _, err := ParseSensing(string(cmp.Or(o.Sensing, DCT))); err != nil {
		return err
	}
	return o.validateInstrument()
}

// count returns the number of measurements for n pixels.
func (o Options) count(n int) int {
	return sensing.Count(cmp.Or(o.Ratio, DefaultRatio), n)
}
