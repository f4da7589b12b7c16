package recover

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/dwt"
	"github.com/parnes-cs/parnes/internal/inverse"
	"github.com/parnes-cs/parnes/internal/pareto"
	"github.com/parnes-cs/parnes/internal/seeded"
)

const (
	// holdOutEvery is the number of readings for each one that is kept back.
	holdOutEvery = 8
	// trials is the number of misfits tried. They fall by factors of √2 from the
	// image's contrast to about one grey level.
	trials = 12
	// A trial shows noise if it predicts better than the tightest by this share
	// of the error, and by this many standard errors.
	minAdvantage    = 0.015
	minSignificance = 2
)

// A trial is one recovery from the readings that are not kept back.
type trial struct {
	allowed float64   // the misfit of a reading
	errors  []float64 // the absolute error at each reading kept back
}

// heldOutNoise recovers the image from most readings under ever tighter bounds,
// and returns the misfit allowed by the trial that predicts the other readings
// best: too loose a bound loses detail, and too tight a one fits the noise. It
// returns 0 if no trial clearly beats the tightest.
//
// Whatever a wavelet cannot express looks like noise, so a blocky and a smooth
// one are tried and the better predictor decides.
func heldOutNoise(ctx context.Context, p *inverse.Problem[float32], limits inverse.Limits) (float64, error) {
	smooth, _ := dwt.Lookup("sym4")
	noise, least := 0.0, math.Inf(1)
	for i, filter := range []dwt.Filter{dwt.Haar, smooth} {
		ladder, err := runTrials(ctx, p, filter, limits.Stage(float64(i)/2, float64(i+1)/2))
		if err != nil || len(ladder) < trials {
			return noise, err
		}
		for _, t := range ladder {
			if miss := floats.Sum(t.errors); miss < least {
				noise, least = 0, miss
				if t.beats(ladder[trials-1]) {
					noise = t.allowed
				}
			}
		}
	}
	return noise, nil
}

func (t trial) beats(other trial) bool {
	gain, scatter := stat.MeanStdDev(floats.SubTo(make([]float64, len(t.errors)), other.errors, t.errors), nil)
	return gain > minAdvantage*stat.Mean(t.errors, nil) && gain > minSignificance*stat.StdErr(scatter, float64(len(t.errors)))
}

// runTrials returns the trials from loosest to tightest, as far as time allows.
func runTrials(ctx context.Context, p *inverse.Problem[float32], filter dwt.Filter, limits inverse.Limits) ([]trial, error) {
	m, n := p.Dims()
	gains := cappedGains(p.Gains)
	if gains == nil {
		gains = slices.Repeat([]float32{1}, m)
	}
	used, held := slices.Clone(gains), seeded.New(0, seeded.HoldOut).Perm(m)[:m/holdOutEvery]
	for _, i := range held {
		used[i] = 0
	}
	a := newSynthesis(p, filter, used)
	b, engine, opts := a.readings(), pareto.New[float32](a, p.Team), engineOptions(p, limits, 1)
	x, predicted := make([]float32, n), make([]float32, m)

	var ladder []trial
	for allowed := float64(inverse.Contrast); len(ladder) < trials && !limits.Expired(); allowed /= math.Sqrt2 {
		result, err := engine.BPDN(ctx, x, b, allowed*math.Sqrt(float64(m-len(held))), opts)
		if err != nil {
			return nil, err
		}
		opts.Lambda = result.Lambda / math.Sqrt2
		a.predict(predicted, x)
		t := trial{allowed: allowed, errors: make([]float64, len(held))}
		for k, i := range held {
			t.errors[k] = math.Abs(float64(gains[i] * (predicted[i] - p.Y[i])))
		}
		ladder = append(ladder, t)
		limits.Report(float64(len(ladder)) / trials)
	}
	return ladder, nil
}
