// Package nonlocal recovers an image from the likeness of its patches: it
// alternates between a grouped-patch denoiser, at a falling level, and a step
// back to the measurements.
package nonlocal

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/denoise"
	"github.com/parnes-cs/parnes/internal/inverse"
	"github.com/parnes-cs/parnes/internal/status"
	"github.com/parnes-cs/parnes/internal/vec"
)

// Solve improves the image in x, best a rough convex solution. It ends with a
// residual of at most p.Noise for each reading, also when a limit cuts it short.
// A low lim.MaxIter makes the level fall faster; lim.Tol has no effect.
func Solve(ctx context.Context, p *inverse.Problem[float32], x []float32, lim inverse.Limits) (inverse.Outcome, error) {
	return newSchedule(p.Ratio, p.Noise, p.Flat).solve(ctx, p, x, lim)
}

func (s schedule) solve(ctx context.Context, p *inverse.Problem[float32], x []float32, lim inverse.Limits) (inverse.Outcome, error) {
	out := inverse.Outcome{Status: status.Done, Gap: math.NaN()}
	if lim.MaxIter > 0 && lim.MaxIter < s.passes {
		s.passes, out.Status = lim.MaxIter, status.IterationLimit
	}
	timed := ctx
	if !lim.Deadline.IsZero() {
		var cancel context.CancelFunc
		timed, cancel = context.WithDeadline(ctx, lim.Deadline)
		defer cancel()
	}

	l := newLoop(p, s, x)
	for ; out.Iterations < s.passes; out.Iterations++ {
		if l.pass(timed, out.Iterations) != nil {
			out.Status = status.TimeLimit
			break
		}
		lim.Report(float64(out.Iterations+1) / float64(s.passes))
	}
	if err := ctx.Err(); err != nil {
		return inverse.Outcome{}, err
	}
	copy(x, l.x)
	p.Project(x, p.Noise*math.Sqrt(float64(p.Measurements())))
	return out, nil
}

// A loop is ADMM with the denoiser as one of its steps, with momentum, and with
// a multiplier that fades.
type loop struct {
	schedule
	p        *inverse.Problem[float32]
	denoiser *denoise.Denoiser

	x, previous []float32
	// pull sums the recent steps toward the measurements. Adding it to the
	// denoiser's input gives back detail that the denoiser keeps removing.
	pull []float32
}

func newLoop(p *inverse.Problem[float32], s schedule, x []float32) *loop {
	return &loop{
		schedule: s, p: p, denoiser: denoise.New(p.Width, p.Height, p.Channels, p.Team),
		x: x, previous: slices.Clone(x), pull: make([]float32, len(x)),
	}
}

// pass runs pass i. If ctx ends first, l.x is still the last pass's image.
func (l *loop) pass(ctx context.Context, i int) error {
	level, z := l.level(i), l.previous
	vec.Combine(z, float32(1+l.momentum), l.x, float32(-l.momentum), l.previous)
	vec.AddScaled(z, z, 1, l.pull)
	if i%int(l.regroup) == 0 {
		if err := l.denoiser.Group(ctx, z); err != nil {
			return err
		}
	}
	if err := l.denoiser.Shrink(ctx, z, level); err != nil {
		return err
	}
	if l.clamp > 0 {
		for c := range l.p.Channels {
			plane := l.p.Plane(z, c)
			vec.Clamp(plane, plane, float32(l.p.Lo[c]), float32(l.p.Hi[c]))
		}
	}
	vec.AddScaled(z, z, float32(-l.kappa), l.pull)
	vec.Combine(l.pull, float32(l.memory-l.gain*l.kappa), l.pull, float32(-l.gain), z)
	l.p.Blend(z, l.trust*level*level/(l.p.Noise*l.p.Noise))
	vec.AddScaled(l.pull, l.pull, float32(l.gain), z)
	l.x, l.previous = z, l.x
	return nil
}
