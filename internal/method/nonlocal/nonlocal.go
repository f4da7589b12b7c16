// Package nonlocal recovers an image from the likeness of its patches: it
// alternates between a grouped-patch denoiser, at a falling level, and a step
// back to the measurements.
package nonlocal

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/tv"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// Solve writes the recovered image into x. Its residual is at most p.Noise for
// each reading, in the root mean square, also when a limit cuts the work short.
// A low lim.MaxIter makes the level fall faster; lim.Tol has no effect.
func Solve(ctx context.Context, p *inverse.Problem[float32], x []float32, lim method.Limits) (method.Outcome, error) {
	timed := ctx
	if !lim.Deadline.IsZero() {
		var cancel context.CancelFunc
		timed, cancel = context.WithDeadline(ctx, lim.Deadline)
		defer cancel()
	}
	p.Linear(x)
	if p.Spiky { // the echoes of such features are too strong for the denoiser to remove
		if _, err := tv.Solve(ctx, p, x, sigma(p), method.Limits{Deadline: lim.Deadline}); err != nil {
			return method.Outcome{}, err
		}
	}
	r := classify(p)
	s := newSchedule(p.Ratio, p.Noise, r)
	if p.System.Setup.Kind.Coils {
		r, s = lowFrequency, complexSchedule(p.Noise)
	}
	if p.System.Setup.Kind.Adapts && r == lowFrequency {
		s = s.forAdaptive(p.Noise)
	}
	out := method.Outcome{Status: status.Done, Gap: math.NaN()}
	if lim.MaxIter > 0 && lim.MaxIter < s.passes {
		s.passes, out.Status = lim.MaxIter, status.IterationLimit
	}

	l := newLoop(p, s, x)
	if r != lowFrequency && !p.Spiky {
		l.smooth(timed)
	}
	for ; out.Iterations < s.passes; out.Iterations++ {
		if l.pass(timed, out.Iterations) != nil {
			out.Status = status.TimeLimit
			break
		}
		lim.Report(float64(out.Iterations+1) / float64(s.passes))
	}
	if err := ctx.Err(); err != nil {
		return method.Outcome{}, err
	}
	copy(x, l.x)
	p.Project(x, sigma(p))
	return out, nil
}

// sigma returns the residual that the noise explains.
func sigma(p *inverse.Problem[float32]) float64 {
	return p.Noise * math.Sqrt(float64(p.Measurements()))
}
