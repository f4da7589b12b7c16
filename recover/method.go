package recover

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/solver"
)

// A method writes the image that answers p into x, which starts at zero. All
// its quantities are normalised.
type method[T simd.Float] func(ctx context.Context, p *inverse.Problem[T], x []T, req request) (answer, error)

// A request is what a method needs beside the problem.
type request struct {
	opts   Options
	limits inverse.Limits
	sys    *sensing.System
}

// sigma returns the bound on the residual of m readings: the method's own
// allowance for each, unless the user fixed the bound. The problem's noise is
// then that bound's share for one reading.
func (req request) sigma(m int, noise, allowance float64) float64 {
	if req.opts.Sigma.rule == fixed {
		allowance = noise
	}
	return allowance * math.Sqrt(float64(m))
}

// An answer says how a method ended.
type answer struct {
	inverse.Outcome
	// sigma is the bound on the residual under which the method worked.
	sigma float64
}

// apply normalises the problem, runs the method, and returns its image in the
// image's own units, or nil if the readings leave only the linear one.
func apply[T simd.Float](ctx context.Context, r *recovery, solve method[T]) ([]float64, error) {
	if err := r.settleNoise(ctx); err != nil {
		return nil, err
	}
	lo, hi := r.header.Depth.Range()
	p, frame := inverse.Normalise[T](r.sys, r.result.Noise, lo, hi, r.team)
	switch {
	case p == nil:
		r.conclude(r.trivial(), frame)
		return r.fill(frame.Offsets), nil
	case p.Ratio == 1 && p.Noise == 0:
		r.conclude(r.trivial(), frame)
		return nil, nil
	}

	limits := inverse.Limits{Tol: r.opts.Tol, MaxIter: r.opts.MaxIter, Deadline: r.deadline}
	limits.Progress = func(fraction float64) { r.report(fraction, p.Products()) }
	_, n := p.Dims()
	x := huge.Make[T](n)
	ans, err := solve(ctx, p, x, request{opts: r.opts, limits: limits.Stage(r.reported, 1), sys: r.sys})
	if err != nil {
		return nil, err
	}
	r.result.Products += p.Products()
	r.conclude(ans, frame)
	if p.Noise == 0 {
		r.slack = 0 // exact readings are worth more than the prior
	}
	pix := huge.Make[float64](n)
	inverse.Restore(frame, pix, x, r.team)
	return pix, nil
}

// trivial is the answer where the readings leave nothing to optimise.
func (r *recovery) trivial() answer {
	if r.opts.Method == Nonlocal {
		return answer{Outcome: inverse.Outcome{Status: status.Done, Gap: math.NaN()}}
	}
	return answer{Outcome: inverse.Outcome{Status: status.Converged}}
}

// conclude records a method's answer in the readings' units.
func (r *recovery) conclude(ans answer, frame inverse.Frame) {
	r.slack = ans.sigma * frame.Unit()
	r.result.Status, r.result.Gap = solver.Status(ans.Status), ans.Gap
	r.result.Sigma = math.Hypot(r.slack, r.sys.Unexplained)
	if r.opts.Sigma.rule == fixed {
		r.result.Sigma = r.opts.Sigma.value
		if r.sys.Unexplained > r.result.Sigma+r.rounding() {
			r.result.Status = solver.Infeasible
		}
	}
}
