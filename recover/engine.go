package recover

import (
	"context"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/solver"
)

// published returns the engine that runs one of the paper's algorithms as printed:
// from zero, with a fixed step.
func published(algorithm solver.Method) method.Engine {
	return func(ctx context.Context, a linop.Operator[float64], x, b []float64, sigma float64,
		opts pareto.Options[float64],
	) (pareto.Result, error) {
		given := solver.Options{Method: algorithm, Tol: opts.Tol, GapTol: opts.GapTol, MaxIter: opts.MaxIter}
		if !opts.Deadline.IsZero() {
			given.Timeout = max(time.Until(opts.Deadline), time.Nanosecond)
		}
		for i, end := range opts.Ends {
			given.Weights = append(given.Weights, slices.Repeat(opts.Weights[i:i+1], end-len(given.Weights))...)
		}
		for i := 0; opts.Groups.Any() && i < len(x); i++ {
			given.Groups = append(given.Groups, opts.Groups.Of(i, len(x)))
		}
		if opts.Progress != nil {
			given.Progress = func(p solver.Progress) { opts.Progress(pareto.Progress[float64](p)) }
		}
		r, err := solver.BPDN(ctx, a, b, sigma, given)
		copy(x, r.X)
		return pareto.Result{
			Status: status.Status(r.Status), Residual: r.Residual, L1: r.L1, Gap: r.Gap, Lambda: r.Lambda,
			Products: r.Products, Iterations: r.Iterations,
		}, err
	}
}
