package recover

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// settleNoise decides how much noise a reading is taken to have.
func (r *recovery) settleNoise(ctx context.Context) (err error) {
	switch sigma := r.opts.Sigma; {
	case sigma.rule == fixed:
		readings := 0
		for _, channel := range r.sys.Channels {
			readings += len(channel.Y)
		}
		if share := r.sys.Unexplained / sigma.value; share < 1 {
			r.result.Noise = sigma.value * math.Sqrt((1-share*share)/float64(readings))
		}
	case sigma.rule == recorded && r.header.NoiseKnown:
		r.result.Noise = r.header.Noise
	default:
		r.result.NoiseEstimated = true
		r.result.Noise, err = r.estimateNoise(ctx)
	}
	return err
}

const (
	// minRepeats is the number of redundant readings whose scatter is trusted.
	minRepeats = 30
	// minReadings is the number below which noise cannot be told from detail.
	minReadings = 64
	// minFourier is the number of Fourier readings below which the finest hold
	// too much of the image: its borders wrap round into sharp edges.
	minFourier = 4096
	// estimateShare is the part of the progress that trial recoveries stand for.
	estimateShare = 0.7
)

// estimateNoise returns the standard deviation of a reading's error, from the
// best evidence there is: repeated patterns, else the highest frequencies, else
// readings kept back from trial recoveries. Without evidence of noise it is 0.
func (r *recovery) estimateNoise(ctx context.Context) (float64, error) {
	if r.sys.Redundant >= minRepeats {
		return r.sys.Unexplained / math.Sqrt(float64(r.sys.Redundant)), nil
	}
	p, frame := inverse.Normalise[float32](r.sys, 0, math.Inf(-1), math.Inf(1), r.team)
	if p == nil || p.Measurements() < minReadings {
		return 0, nil
	}
	defer func() { r.result.Products += p.Products() }()
	if kind := r.sys.Setup.Kind; kind == sensing.DCT || kind == sensing.Fourier && p.Measurements() >= minFourier {
		if noise, ok := spectralNoise(p); ok {
			return noise * frame.Unit(), nil
		}
	}
	limits := inverse.Limits{Deadline: r.deadline}
	limits.Progress = func(fraction float64) { r.report(estimateShare*fraction, p.Products()) }
	noise, err := heldOutNoise(ctx, p, limits)
	return min(noise, noiseCeiling(p)) * frame.Unit(), err
}

// noiseCeiling returns the deviation of Gaussian noise whose smallest nine
// tenths are as large as those of the readings. An image can only add to them. A
// median would not do: most readings of a coarse converter are exactly 0.
func noiseCeiling(p *inverse.Problem[float32]) float64 {
	sizes := make([]float64, len(p.Y))
	for i, y := range p.Y {
		if p.Gains != nil {
			y *= p.Gains[i]
		}
		sizes[i] = math.Abs(float64(y))
	}
	slices.Sort(sizes)
	const gaussian = 0.789 // the root mean square of those nine tenths, at deviation 1
	sizes = sizes[:len(sizes)*9/10]
	return vec.Norm2(sizes) / math.Sqrt(float64(len(sizes))) / gaussian
}
