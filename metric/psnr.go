package metric

import (
	"math"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// PSNR returns the peak signal-to-noise ratio of img in decibels: +Inf if it
// equals ref.
func PSNR(ref, img *imgio.Image) (float64, error) {
	p, err := newPair(ref, img)
	if err != nil {
		return 0, err
	}
	team := par.ForPass(len(img.Pix))
	defer team.Close()
	return p.psnr(team)
}

func (p pair) psnr(team *par.Team) (float64, error) {
	scale := 1 / p.peak // in units of the peak, squares neither overflow nor vanish
	sum := reduce.New(len(p.img.Pix), team, func(lo, hi int) reduce.Totals {
		var piece [512]float64
		var squares float64
		for ; lo < hi; lo += len(piece) {
			errors := piece[:min(len(piece), hi-lo)]
			vec.Sub(errors, p.img.Pix[lo:], p.ref.Pix[lo:])
			vec.Scale(errors, scale, errors)
			squares += vec.SumSquares(errors)
		}
		return reduce.Totals{Sum: [3]float64{squares}}
	}).Run().Sum[0]
	if !(sum <= math.MaxFloat64) {
		return 0, errOverflow
	}
	return 10 * (math.Log10(float64(len(p.img.Pix))) - math.Log10(sum)), nil
}
