package recover

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/accuracy"
	"github.com/parnes-cs/parnes/internal/method/noise"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/solver"
)

// An Estimate tells how far a recovered image is from the original, as judged from the
// readings alone. It is of the image once that is clipped and rounded to its depth.
type Estimate struct {
	// RMSE is the root mean square of the error, in the image's units.
	RMSE float64
	// Uncertainty is the estimate's own standard deviation, in decibels.
	Uncertainty float64
}

// PSNR returns the peak signal-to-noise ratio in decibels, for that range of values.
func (e Estimate) PSNR(peak float64) float64 { return 20 * math.Log10(peak/e.RMSE) }

var errNoTime = fmt.Errorf("%w: the time ran out; allow more", accuracy.ErrUnknowable)

// recoverPart is recoverSystem, followed by the estimate if one is asked for. The kinds that
// can have one pose their whole image as one part.
func (r *recovery) recoverPart(ctx context.Context, sys *sensing.System, sigma float64, share span) error {
	if !r.opts.Estimate {
		return r.recoverSystem(ctx, sys, sigma, share)
	}
	if err := accuracy.Check(sys.Setup.Kind); err != nil {
		r.warn(err.Error())
		return r.recoverSystem(ctx, sys, sigma, share)
	}
	if err := r.recoverSystem(ctx, sys, sigma, share.part(0, 2)); err != nil {
		return err
	}
	return r.estimate(ctx, sys, share.part(1, 2))
}

// estimate sets the result's Estimate, or warns that there is none. The whole image has been
// recovered from sys.
func (r *recovery) estimate(ctx context.Context, sys *sensing.System, share span) error {
	e, err := r.findAccuracy(ctx, sys, share)
	if errors.Is(err, accuracy.ErrUnknowable) {
		r.warn(err.Error())
		return nil
	}
	r.result.Estimate = (*Estimate)(&e)
	return err
}

func (r *recovery) findAccuracy(ctx context.Context, sys *sensing.System, share span) (accuracy.Estimate, error) {
	if r.result.Status == solver.TimeLimit {
		return accuracy.Estimate{}, errNoTime
	}
	r.report(judging, share.from, 0)
	level, err := r.trueNoise(ctx, sys)
	if err != nil {
		return accuracy.Estimate{}, err
	}
	return accuracy.Find(accuracy.Recovery{
		System: sys, Pix: r.delivered(slices.Clone(r.pix)), Noise: level, Guessed: !r.header.NoiseKnown,
		Linear: r.method.Direct != nil,
		Repeat: func(trial *sensing.System, noisier float64, i, n int) ([]float64, error) {
			return r.repeat(ctx, trial, noisier, share.part(i, n))
		},
	}, r.team)
}

// trueNoise returns the deviation of a reading's error, whatever the method made of it.
func (r *recovery) trueNoise(ctx context.Context, sys *sensing.System) (float64, error) {
	if r.header.NoiseKnown {
		return r.header.Noise, nil
	} else if r.result.NoiseEstimated {
		return r.result.Noise, nil
	} else if level, ok := noise.Evident(sys); ok {
		return level, nil
	}
	found, err := noise.Find(ctx, sys, method.Limits{Deadline: r.deadline}, r.team)
	if err == nil && found.CutShort {
		err = errNoTime
	}
	return found.Noise, err
}

// repeat recovers another system as r has recovered its own, with that many times the noise.
func (r *recovery) repeat(ctx context.Context, sys *sensing.System, noisier float64, share span) ([]float64, error) {
	header := *r.header
	header.Channels = sys.Setup.Planes
	again := &recovery{opts: r.opts, method: r.method, header: &header, team: r.team, deadline: r.deadline}
	if r.result.NoiseEstimated {
		header.Noise, header.NoiseKnown, again.opts.Sigma = r.result.Noise, true, Sigma{}
	}
	header.Noise *= noisier
	again.opts.Progress = func(p Progress) { r.report(judging, share.at(p.Fraction), 0) }
	if err := again.recoverSystem(ctx, sys, r.opts.Sigma.value, span{0, 1}); err != nil {
		return nil, err
	}
	if again.result.Status == solver.TimeLimit {
		return nil, errNoTime
	}
	return r.delivered(again.pix), ctx.Err()
}

// delivered clips and rounds samples in place.
func (r *recovery) delivered(pix []float64) []float64 {
	(&imgio.Image{Pix: pix, Depth: r.header.Depth}).Quantise()
	return pix
}
