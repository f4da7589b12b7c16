// Package noise estimates the error of readings from the readings alone.
package noise

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

const (
	// minRepeats is the number of redundant readings whose scatter is trusted.
	minRepeats = 30
	// minReadings is the number below which noise cannot be told from detail.
	minReadings = 64
)

// An Estimate is the standard deviation of a reading's error, or 0 where there is
// no evidence of any.
type Estimate struct {
	Noise float64
	// Miss is the mean error with which a recovery predicts readings that it was not given,
	// or 0 if none was tried.
	Miss     float64
	Products int
	// CutShort says that the time ran out, so that the estimate may be far off.
	CutShort bool
}

// Evident returns the noise that a system shows with no further work: what posing
// it has found, or else the scatter of repeated patterns.
func Evident(sys *sensing.System) (noise float64, ok bool) {
	if sys.Noise == 0 && sys.Redundant >= minRepeats {
		return sys.Unexplained / math.Sqrt(float64(sys.Redundant)), true
	}
	return sys.Noise, sys.Noise > 0
}

// Find estimates the noise from the best evidence there is beyond Evident's: the
// finest sinusoids, else the weakest gains, else readings kept back from trial
// recoveries.
func Find(ctx context.Context, sys *sensing.System, limits method.Limits, team *par.Team) (Estimate, error) {
	p, units := inverse.Normalise[float32](sys, 0, math.Inf(-1), math.Inf(1), team)
	if p == nil || p.Measurements() < minReadings {
		return Estimate{}, nil
	}
	p.Done = ctx.Done()
	var noise, miss float64
	var found, cutShort bool
	if least := sys.Setup.Kind.Sinusoids; least > 0 && p.Measurements() >= least {
		noise, found = spectralNoise(p)
	}
	if !found {
		noise, found = FromGains(p)
	}
	if !found {
		var err error
		if noise, miss, err = heldOutNoise(ctx, p, limits); err != nil {
			return Estimate{}, err
		}
		noise, cutShort = min(noise, noiseCeiling(p)), limits.Expired()
	}
	unit := units.Reading()
	return Estimate{Noise: noise * unit, Miss: miss * unit, Products: p.Products(), CutShort: cutShort}, nil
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
