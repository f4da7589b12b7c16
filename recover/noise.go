package recover

import (
	"context"
	"math"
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

func (r *recovery) estimateNoise(ctx context.Context) (float64, error) { return 0, ctx.Err() }
