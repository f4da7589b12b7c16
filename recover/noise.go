package recover

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/noise"
	"github.com/parnes-cs/parnes/internal/sensing"
)

// knownNoise returns the deviation of a reading's error as far as it is known without
// trial recoveries, or NaN. Sigma is the system's share of a fixed bound.
func (r *recovery) knownNoise(sys *sensing.System, sigma float64) float64 {
	rule := recorded
	if r.method.Uses(method.TakesSigma) {
		rule = r.opts.Sigma.rule
	}
	switch {
	case rule == fixed:
		if share := sys.Unexplained / sigma; share < 1 {
			return sigma * math.Sqrt((1-share*share)/float64(sys.Readings()))
		}
		return 0
	case rule == recorded && r.header.NoiseKnown:
		return r.header.Noise
	}
	r.result.NoiseEstimated = r.method.Direct == nil
	if level, ok := noise.Evident(sys); ok {
		return level
	}
	return math.NaN()
}

// estimateShare is the part of the progress that trial recoveries stand for.
const estimateShare = 0.7

func (r *recovery) estimateNoise(ctx context.Context, sys *sensing.System, share span) (noise.Estimate, error) {
	limits := method.Limits{Deadline: r.deadline}
	limits.Progress = func(fraction float64) { r.report(estimating, share.at(estimateShare*fraction), 0) }
	limits.Report(0)
	estimate, err := noise.Find(ctx, sys, limits, r.team)
	r.result.Products += estimate.Products
	if estimate.CutShort {
		r.stop(status.TimeLimit)
		r.warn("the time ran out while the noise was being estimated, so the picture may fit the noise; " +
			"allow more time, or give the noise")
	}
	return estimate, err
}

// estimateStackNoise returns the medians of the estimates from a few planes, as one detector
// read them all. Small planes tell little each, so more of them are asked.
func (r *recovery) estimateStackNoise(ctx context.Context, sys *sensing.System, share span,
) (level, miss float64, err error) {
	const enoughReadings, mostPlanes, planesForEach = 1 << 14, 5, 4
	planes := len(sys.Channels)
	levels := make([]float64, min(enoughReadings/len(sys.Channels[0].Y), mostPlanes, planes/planesForEach)|1)
	misses := make([]float64, len(levels))
	for i := range levels {
		c := (2*i + 1) * planes / (2 * len(levels))
		estimate, err := r.estimateNoise(ctx, sys.With(sys.Channels[c:c+1]), share.part(i, len(levels)))
		if err != nil {
			return 0, 0, err
		}
		levels[i], misses[i] = estimate.Noise, estimate.Miss
	}
	slices.Sort(levels)
	slices.Sort(misses)
	return levels[len(levels)/2], misses[len(misses)/2], nil
}
