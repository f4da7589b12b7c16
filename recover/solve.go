package recover

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/spikes"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// A draft is a method's image of a system, in the system's own units.
type draft struct {
	// pix is nil where the readings leave only the linear image.
	pix []float64
	// sigma is the bound on the residual under which the method worked, and slack the
	// one to enforce. Slack is infinite for an image that must stay as it is.
	sigma, slack float64
	// signal is the norm of the readings, less those of a constant image, and noise
	// that of their errors.
	signal, noise float64
	// contrast is the deviation of the pixels that the readings suggest.
	contrast float64
	// spikes, if not nil, stand in place of all else. The rest is still to be recovered.
	spikes *spikes.Spikes
	// residual is that of pix. Only a system that restores its readings has it before fit.
	residual float64
}

// solve runs the method on a system whose pixels lie between lo and hi. The level of
// the noise is NaN if it is still to be estimated.
func (r *recovery) solve(ctx context.Context, sys *sensing.System, level, lo, hi float64, share span) (draft, error) {
	before := r.result.Noise
	d, err := r.attempt(ctx, sys, level, lo, hi, share, r.opts.Sigma.rule != fixed && !r.opts.published())
	found := d.spikes
	if found == nil {
		return d, err
	}
	r.result.Noise, r.result.Products = before, r.result.Products+found.Products
	if d, err = r.attempt(ctx, found.Rest, level, math.Inf(-1), math.Inf(1), share, false); d.pix != nil {
		found.AddTo(d.pix)
	}
	d.signal = found.Signal
	return d, err
}

// attempt is solve, but gives up on finding spikes if it is to look for them.
func (r *recovery) attempt(ctx context.Context, sys *sensing.System, level, lo, hi float64, share span, look bool,
) (draft, error) {
	if math.IsNaN(level) {
		estimate, err := r.estimateNoise(ctx, sys, share)
		if level = estimate.Noise; err != nil {
			return draft{}, err
		}
	}
	r.result.Noise = max(r.result.Noise, level)
	if d, ok := r.averageScan(ctx, sys, level); ok {
		return d, nil
	}
	share.from = max(share.from, r.reported)
	if r.method.Double == nil || !r.opts.needsDouble() {
		if p, units := inverse.Normalise[float32](sys, level, lo, hi, r.team); !r.tooFine(p) {
			return apply(ctx, r, r.method.Single, sys, p, units, share, look)
		}
	}
	p, units := inverse.Normalise[float64](sys, level, lo, hi, r.team)
	return apply(ctx, r, r.method.Double, sys, p, units, share, look)
}

// tooFine reports whether the rounding of large wavelet coefficients would hide the
// tolerated share of the user's bound, so that float32 would stall.
func (r *recovery) tooFine(p *inverse.Problem[float32]) bool {
	const usualTol = 0.1
	return p != nil && r.opts.Sigma.rule == fixed && r.method.Uses(method.TakesWavelet) &&
		cmp.Or(r.opts.Tol, usualTol)*p.Noise < simd.Epsilon[float32]()/4*p.Weigh(p.Y)
}

func apply[T simd.Float](ctx context.Context, r *recovery, solve method.Solver[T],
	sys *sensing.System, p *inverse.Problem[T], units inverse.Units, share span, look bool,
) (draft, error) {
	switch {
	case p == nil: // a constant image explains the readings
		d := draft{pix: huge.Make[float64](sys.Setup.Pixels() * sys.Setup.Planes), slack: math.Inf(1)}
		for c, mean := range units.Offsets {
			floats.AddConst(mean, d.pix[c*sys.Setup.Pixels():][:sys.Setup.Pixels()])
		}
		return d, nil
	case p.Ratio == 1 && p.Noise == 0 && p.OrthonormalRows():
		return draft{}, nil
	case p.Ratio == 1 && sys.Restores: // the image will supply nothing
		solve = adjoint[T]
	}

	p.Done = ctx.Done()
	req := r.opts.request()
	req.Deadline = r.deadline
	req.Progress = func(fraction float64) { r.report(solving, share.at(fraction), p.Products()) }
	m, n := p.Dims()
	x := huge.Make[T](n)
	if p.Spiky = spikes.Suspected(p, x); p.Spiky && look {
		if found := spikes.Find(ctx, sys, r.team); found != nil {
			return draft{spikes: found}, nil
		}
	}
	ans, err := solve(ctx, p, x, req)
	if err != nil {
		return draft{}, err
	}
	r.stop(ans.Status)
	r.result.Products += p.Products()
	r.result.Gap = max(r.result.Gap, ans.Gap)

	unit := units.Reading()
	d := draft{
		sigma: ans.Sigma * unit, signal: p.Weigh(p.Y) * unit, noise: p.Noise * math.Sqrt(float64(m)) * unit,
		contrast: inverse.Contrast * units.Level,
	}
	if p.Noise > 0 { // exact readings are worth more than the prior
		d.slack = d.sigma
		// Forcing a bound that was guessed too low would amplify the noise wherever the operator is weak.
		if r.result.NoiseEstimated && !p.OrthonormalRows() && !sys.Restores {
			d.slack = math.Inf(1)
		}
	}
	if sys.Restores {
		d.residual = p.Residual(x) * unit
	}
	d.pix = huge.Scratch[float64](n)
	inverse.Restore(units, d.pix, x, r.team)
	huge.Free(x)
	return d, nil
}

func adjoint[T simd.Float](_ context.Context, p *inverse.Problem[T], x []T, _ method.Request) (method.Answer, error) {
	p.Adjoint(x, p.Y)
	return method.Answer{Outcome: method.Outcome{Status: status.Done}}, nil
}
