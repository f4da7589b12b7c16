package noise

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/wavelet"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

const (
	// holdOutEvery is the number of readings for each one that is kept back.
	holdOutEvery = 8
	// enoughHeld is the number of readings that judge well. A small problem keeps
	// back one part after another to come near it.
	enoughHeld = 2048
	// fewestHeld is that number for an operator without a factorisation, whose trials cost more.
	fewestHeld = 512
	// trials is the number of noise levels tried. They fall by halves from twice the image's
	// contrast to under one grey level.
	trials = 8
	// A trial shows noise if it predicts better than the last by this share
	// of the error, and by this many standard errors.
	minAdvantage    = 0.012
	minSignificance = 1.3
	// clearly is the number of standard errors that leave no doubt.
	clearly = 3
)

// A trial is a recovery, for some level of noise, from the readings that are not kept back.
type trial struct {
	errors []float64 // the absolute error at each reading kept back
}

func levelOf(trial float64) float64 { return 2 * inverse.Contrast * math.Exp2(-trial) }

// heldOutNoise recovers the image from most readings for ever lower levels of noise, and
// returns the level that predicts the other readings best: too high a level loses detail,
// and too low a one fits the noise. It returns 0 if none clearly beats the lowest. The miss
// is the mean error of the best prediction.
func heldOutNoise(ctx context.Context, p *inverse.Problem[float32], limits method.Limits,
) (level, miss float64, err error) {
	order := seeded.New(0, seeded.HoldOut).Perm(p.Measurements())
	size, wanted := len(order)/holdOutEvery, enoughHeld
	if !p.OrthonormalRows() {
		wanted = fewestHeld
	}
	parts, ladder := min(max(wanted/size, 1), holdOutEvery), make([]trial, trials)
	for k := range parts {
		stage := limits.Stage(float64(k)/float64(parts), float64(k+1)/float64(parts))
		run, err := runTrials(ctx, p, order[k*size:(k+1)*size], ladder, stage)
		if err != nil || limits.Expired() {
			return 0, 0, err
		}
		ladder = ladder[:run]
	}
	misses := make([]float64, len(ladder))
	for k, t := range ladder {
		misses[k] = floats.Sum(t.errors)
	}
	best := floats.MinIdx(misses)
	miss = stat.Mean(ladder[best].errors, nil)
	if !ladder[best].beats(ladder[len(ladder)-1], minSignificance) {
		return 0, miss, nil
	} else if best == 0 {
		return levelOf(0), miss, nil
	}
	before, after := misses[best-1]-misses[best], misses[best+1]-misses[best]
	return levelOf(float64(best) + (before-after)/(before+after)/2), miss, nil // the vertex of a parabola
}

func (t trial) beats(other trial, significance float64) bool {
	gain, scatter := stat.MeanStdDev(floats.SubTo(make([]float64, len(t.errors)), other.errors, t.errors), nil)
	return gain > minAdvantage*stat.Mean(t.errors, nil) &&
		gain > significance*stat.StdErr(scatter, float64(len(t.errors)))
}

// runTrials adds the errors at the held readings to the ladder, as far as time allows. It
// stops where they are clearly rising again, and returns the number of trials.
func runTrials(ctx context.Context, p *inverse.Problem[float32], held []int32, ladder []trial, limits method.Limits,
) (int, error) {
	m, n := p.Dims()
	defer func(gains []float32) { p.Gains, p.Noise = gains, 0 }(p.Gains)
	gains := p.Gains
	if gains == nil {
		gains = slices.Repeat([]float32{1}, m)
	}
	p.Gains = slices.Clone(gains)
	for _, i := range held {
		p.Gains[i] = 0
	}
	gains = wavelet.CappedGains(gains)
	x, predicted := huge.Make[float32](n), make([]float32, m)
	for k := 0; k < len(ladder) && !limits.Expired(); k++ {
		p.Noise = levelOf(float64(k))
		if _, err := wavelet.Refine(ctx, p, x, limits.Stage(float64(k)/trials, float64(k+1)/trials)); err != nil {
			return 0, err
		}
		p.Apply(predicted, x)
		for _, i := range held {
			ladder[k].errors = append(ladder[k].errors, math.Abs(float64(gains[i]*(predicted[i]-p.Y[i]))))
		}
		if k >= 2 && ladder[k-2].beats(ladder[k-1], clearly) && ladder[k-2].beats(ladder[k], clearly) {
			return k + 1, nil
		}
	}
	return len(ladder), nil
}
