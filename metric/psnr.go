package metric

import (
	"math"

	"github.com/parnes-cs/parnes/imgio"
)

// PSNR returns the peak signal-to-noise ratio of img in decibels: +Inf if it
// equals ref.
func PSNR(ref, img *imgio.Image) (float64, error) {
	p, err := newPair(ref, img)
	if err != nil {
		return 0, err
	}
	// In units of the peak, squares neither overflow nor vanish.
	sum, scale := 0.0, 1/p.peak
	for i, v := range p.img.Pix {
		d := (v - ref.Pix[i]) * scale
		sum += d * d
	}
	if !(sum <= math.MaxFloat64) {
		return 0, errOverflow
	}
	return 10 * (math.Log10(float64(len(img.Pix))) - math.Log10(sum)), nil
}
