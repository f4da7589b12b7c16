package metric

import (
	"math"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
)

// PSNR returns the peak signal-to-noise ratio of img in decibels: +Inf if it
// equals ref.
func PSNR(ref, img *imgio.Image) (float64, error) {
	p, err := newPair(ref, img)
	if err != nil {
		return 0, err
	}
	return p.psnr(nil)
}

func (p pair) psnr(team *par.Team) (float64, error) {
	scale := 1 / p.peak // in units of the peak, squares neither overflow nor vanish
	sum := reduce.New(len(p.img.Pix), team, func(lo, hi int) reduce.Totals {
		ref, squares := p.ref.Pix[lo:hi], 0.0
		for i, v := range p.img.Pix[lo:hi] {
			d := (v - ref[i]) * scale
			squares += d * d
		}
		return reduce.Totals{Sum: [3]float64{squares}}
	}).Run().Sum[0]
	if !(sum <= math.MaxFloat64) {
		return 0, errOverflow
	}
	return 10 * (math.Log10(float64(len(p.img.Pix))) - math.Log10(sum)), nil
}
