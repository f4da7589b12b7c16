package recover

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// unreached is the share of the readings' variation from which an inversion by steps has failed to explain them.
const unreached = 1e-4

// invert runs a method that has no prior. The level of the noise is NaN if it is unknown.
func (r *recovery) invert(ctx context.Context, sys *sensing.System, level float64, share span) error {
	p := inverse.Raw(sys, r.team)
	p.Done = ctx.Done()
	for c := range p.Channels {
		p.Lo[c], p.Hi[c] = r.pixelRange()
	}
	known := !math.IsNaN(level)
	if known {
		p.Noise = level
	}
	pix, sigma := r.method.Direct(p, known)
	// Steps stall where the operator is weak, and by then they have amplified the noise there.
	if !known && sys.Steps > 0 && !sys.Restores && sigma > unreached*variation(p) {
		estimate, err := r.estimateNoise(ctx, sys, share)
		if p.Noise = estimate.Noise; err != nil {
			return err
		}
		if p.Noise > 0 {
			r.result.Noise, r.result.NoiseEstimated = max(r.result.Noise, p.Noise), true
			pix, sigma = r.method.Direct(p, true)
		}
	}
	r.result.Products += max(1, p.Products()-1) // one only looks for a constant image
	r.result.Sigma = math.Hypot(r.result.Sigma, sigma)
	r.add(sys, pix, p.Residual(pix))
	return ctx.Err()
}

// variation returns the norm of the readings, less those of the constant image that fits them best.
func variation(p *inverse.Problem[float64]) float64 {
	defer p.Reread()
	inverse.Centre(p, p.Lo[0], p.Hi[0])
	return p.Weigh(p.Y)
}
