package solver

import (
	"context"
	"fmt"
	"time"

	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// BasisPursuit minimises ‖x‖₁ subject to Ax = b.
func BasisPursuit(ctx context.Context, a Operator, b []float64, opts Options) (Result, error) {
	return BPDN(ctx, a, b, 0, opts)
}

// BPDN (basis pursuit denoising) minimises ‖x‖₁ subject to ‖b − Ax‖₂ ≤ sigma.
func BPDN(ctx context.Context, a Operator, b []float64, sigma float64, opts Options) (Result, error) {
	return solve(ctx, a, b, pareto.Goal{Form: pareto.Sigma, Value: sigma}, opts)
}

// Lasso minimises ‖b − Ax‖₂ subject to ‖x‖₁ ≤ tau.
func Lasso(ctx context.Context, a Operator, b []float64, tau float64, opts Options) (Result, error) {
	return solve(ctx, a, b, pareto.Goal{Form: pareto.Tau, Value: tau}, opts)
}

// Penalised minimises ½‖b − Ax‖₂² + lambda·‖x‖₁, for a positive lambda.
func Penalised(ctx context.Context, a Operator, b []float64, lambda float64, opts Options) (Result, error) {
	return solve(ctx, a, b, pareto.Goal{Form: pareto.Lambda, Value: lambda}, opts)
}

// Curve returns points of the Pareto curve: the Lasso's result for each of
// taus. Each solve starts from the one before, so sorted values cost least.
// Limits hold for each point. With an error come the points before it.
func Curve(ctx context.Context, a Operator, b []float64, taus []float64, opts Options) ([]Result, error) {
	points := make([]Result, 0, len(taus))
	for _, tau := range taus {
		point, err := Lasso(ctx, a, b, tau, opts)
		if err != nil {
			return points, err
		}
		points, opts.Start = append(points, point), point.X
	}
	return points, nil
}

func solve(ctx context.Context, a Operator, b []float64, goal pareto.Goal, opts Options) (Result, error) {
	if err := validate(a, b, goal, opts); err != nil {
		return Result{}, err
	}
	_, n := a.Dims()
	x := make([]float64, n)
	copy(x, opts.Start)
	engine := opts.engine(layoutOf(a))
	mon := pareto.NewMonitor(ctx, a, b, goal, engine)
	if opts.Method == "" || opts.Method == Tuned {
		tuned(mon, a, b, x, engine.Groups.Any())
	} else {
		published(mon, a, x, opts)
	}
	r, err := mon.Result()
	if err != nil {
		err = fmt.Errorf("solver: %w", err)
	}
	return Result{
		X: x, Status: Status(r.Status), Residual: r.Residual, L1: r.L1, Gap: r.Gap, Lambda: r.Lambda,
		Products: r.Products, Iterations: r.Iterations,
	}, err
}

func (o Options) engine(l layout) pareto.Options[float64] {
	opts := pareto.Options[float64]{
		Tol: o.Tol, GapTol: o.GapTol, MaxIter: o.MaxIter, Weights: o.Weights, NonNegative: o.NonNegative,
		Groups: l1ball.Groups{Parts: l.parts, Labels: o.Groups},
	}
	if o.Timeout > 0 {
		opts.Deadline = time.Now().Add(o.Timeout)
	}
	if o.Progress != nil {
		opts.Progress = func(p pareto.Progress[float64]) { o.Progress(Progress(p)) }
	}
	return opts
}
