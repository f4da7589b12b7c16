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
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

const (
	// holdOutEvery is the number of readings for each one that is kept back.
	holdOutEvery = 8
	// enoughHeld is the number of readings that judge well. A small problem keeps
	// back one part after another to come near it.
	enoughHeld = 2048
	// fewestHeld is that number for an operator without a factorisation, whose trials cost more.
	fewestHeld = 512
	// trials is the number of misfits tried. They fall by factors of √2 from the
	// image's contrast to about one grey level.
	trials = 12
	// A trial shows noise if it predicts better than the tightest by this share
	// of the error, and by this many standard errors.
	minAdvantage    = 0.035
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
func heldOutNoise(ctx context.Context, p *inverse.Problem[float32], limits method.Limits) (float64, error) {
	order := seeded.New(0, seeded.HoldOut).Perm(p.Measurements())
	size := len(order) / holdOutEvery
	wanted := enoughHeld
	if !p.OrthonormalRows() {
		wanted = fewestHeld
	}
	parts := min(max(wanted/size, 1), holdOutEvery)
	smooth, _ := dwt.Lookup("sym4")
	noise, least := 0.0, math.Inf(1)
	for i, filter := range []dwt.Filter{dwt.Haar, smooth} {
		ladder := make([]trial, trials)
		for k := range parts {
			stage := limits.Stage(float64(i*parts+k)/float64(2*parts), float64(i*parts+k+1)/float64(2*parts))
			err := runTrials(ctx, p, filter, order[k*size:(k+1)*size], ladder, stage)
			if err != nil || limits.Expired() {
				return noise, err
			}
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
	return gain > minAdvantage*stat.Mean(t.errors, nil) &&
		gain > minSignificance*stat.StdErr(scatter, float64(len(t.errors)))
}

// runTrials adds the errors at the held readings to the ladder, from the loosest
// trial to the tightest, as far as time allows.
func runTrials(ctx context.Context, p *inverse.Problem[float32], filter dwt.Filter, held []int32, ladder []trial,
	limits method.Limits,
) error {
	m, n := p.Dims()
	gains := wavelet.CappedGains(p.Gains)
	if gains == nil {
		gains = slices.Repeat([]float32{1}, m)
	}
	used := slices.Clone(gains)
	for _, i := range held {
		used[i] = 0
	}
	a := wavelet.NewSynthesis(p, filter, used)
	b, engine, opts := a.Readings(), pareto.New[float32](a, p.Team), wavelet.EngineOptions(p, limits, 1)
	x, predicted := huge.Make[float32](n), make([]float32, m)

	for k := 0; k < len(ladder) && !limits.Expired(); k++ {
		t := &ladder[k]
		t.allowed = inverse.Contrast * math.Pow(math.Sqrt2, -float64(k))
		result, err := engine.BPDN(ctx, x, b, t.allowed*math.Sqrt(float64(m-len(held))), opts)
		if err != nil {
			return err
		}
		opts.Lambda = result.Lambda / math.Sqrt2
		a.Predict(predicted, x)
		for _, i := range held {
			t.errors = append(t.errors, math.Abs(float64(gains[i]*(predicted[i]-p.Y[i]))))
		}
		limits.Report(float64(k+1) / trials)
	}
	return nil
}
