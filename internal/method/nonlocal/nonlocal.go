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
	if faint(p) { // plain inversion would amplify their noise beyond what the denoiser can remove
		clear(x)
		p.Project(x, sigma(p))
	} else {
		p.Linear(x)
	}
	if p.Spiky { // the echoes of such features are too strong for the denoiser to remove
		if _, err := tv.Solve(ctx, p, x, sigma(p), method.Limits{Deadline: lim.Deadline}); err != nil {
			return method.Outcome{}, err
		}
	}
	timed := ctx
	if !lim.Deadline.IsZero() {
		var cancel context.CancelFunc
		timed, cancel = context.WithDeadline(ctx, lim.Deadline)
		defer cancel()
	}
	schedules, total := schedulesFor(p), 0
	out := method.Outcome{Status: status.Done, Gap: math.NaN()}
	for i := range schedules {
		if s := &schedules[i]; lim.MaxIter > 0 && lim.MaxIter < total+s.passes {
			s.passes, out.Status = lim.MaxIter-total, status.IterationLimit
		}
		total += schedules[i].passes
	}
	for _, s := range schedules {
		if s.passes > 0 && s.run(timed, p, x, func() {
			out.Iterations++
			lim.Report(float64(out.Iterations) / float64(total))
		}) != nil {
			out.Status = status.TimeLimit
			break
		}
	}
	if err := ctx.Err(); err != nil {
		return method.Outcome{}, err
	}
	p.Project(x, sigma(p))
	return out, nil
}

// run improves the image x until the schedule or ctx ends, and calls passed after each pass.
func (s schedule) run(ctx context.Context, p *inverse.Problem[float32], x []float32, passed func()) error {
	l := newLoop(p, s, x)
	defer func() { copy(x, l.x) }()
	if s.rough && !p.Spiky {
		l.smooth(ctx)
	}
	for i := range s.passes {
		if err := l.pass(ctx, i); err != nil {
			return err
		}
		passed()
	}
	return nil
}

// sigma returns the residual that the noise explains.
func sigma(p *inverse.Problem[float32]) float64 {
	return p.Noise * math.Sqrt(float64(p.Measurements()))
}
