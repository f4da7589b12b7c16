package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/sparse/rival"
	"github.com/parnes-cs/parnes/solver"
)

func (a *app) solve(ctx context.Context, f *solveFlags, matrix, vector string) error {
	var inputs []string
	for _, path := range []string{matrix, vector, f.weights, f.groups, f.start} {
		inputs = append(inputs, arrayfile.File(path))
	}
	if err := checkOutput(f.output, inputs...); err != nil {
		return err
	}
	s, err := a.readSystem(ctx, f, matrix, vector)
	if err != nil {
		return err
	}
	switch _, own := ownSolvers[f.solver]; {
	case s.complex && !own:
		return fmt.Errorf("the problem is complex, but --solver %s takes only real ones; use parnes", f.solver)
	case s.complex && f.opts.NonNegative:
		return errors.New("the problem is complex, so x has no sign; leave out --non-negative")
	}
	began := time.Now()
	results, err := f.solveColumns(ctx, s)
	if err != nil {
		return fmt.Errorf("%s: %w", matrix, err)
	}
	r := solveResult{
		Input: matrix, Output: f.output, M: s.m, N: s.n, Columns: len(s.b), Solver: f.solver,
		Status: solver.Converged, Seconds: time.Since(began).Seconds(),
	}
	var x [][]float64
	var failures []int
	for c, result := range results {
		x = slices.AppendSeq(x, slices.Chunk(result.X, len(result.X)*len(results)/len(s.b)))
		r.Residual, r.L1, r.Gap = math.Hypot(r.Residual, result.Residual), r.L1+result.L1, max(r.Gap, result.Gap)
		r.Products, r.Iterations = r.Products+result.Products, r.Iterations+result.Iterations
		if result.Status != solver.Converged {
			r.Status, failures = result.Status, append(failures, c)
		}
	}
	write := solutionWriters[solutionFormat(f.output)]
	if err := atomicfile.Write(f.output, func(w io.Writer) error { return write(s, w, x) }); err != nil {
		return err
	}
	a.reportSolve(r, f.goal)
	if len(failures) > 0 {
		last, which := failures[len(failures)-1], ""
		if len(results) > 1 {
			which = fmt.Sprintf("%d of %d columns did not converge; in column %d, ", len(failures), len(results), last+1)
		}
		a.warnf("%s%s", which, f.shortfall(results[last]))
	}
	return nil
}

// solveColumns returns a result for each right-hand side, or one for all if they
// are solved jointly. The time limit holds for all together.
func (f *solveFlags) solveColumns(ctx context.Context, s *linearSystem) ([]solver.Result, error) {
	opts, deadline := f.opts, time.Now().Add(f.opts.Timeout)
	if f.joint {
		opts.Start = slices.Concat(s.start...)
		result, err := f.run(ctx, solver.Joint(s.operator, len(s.b)), slices.Concat(s.b...), opts)
		return []solver.Result{result}, err
	}
	results := make([]solver.Result, len(s.b))
	for c, b := range s.b {
		if s.start != nil {
			opts.Start = s.start[c]
		}
		if opts.Timeout > 0 {
			opts.Timeout = max(time.Until(deadline), 1)
		}
		var err error
		if results[c], err = f.run(ctx, s.operator, b, opts); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func (f *solveFlags) run(ctx context.Context, a solver.Operator, b []float64, o solver.Options) (solver.Result, error) {
	if method, ok := rival.Lookup(f.solver); ok {
		return method.Solve(ctx, a, b, f.goal, rival.Options{
			Tol: o.Tol, MaxIter: o.MaxIter, Timeout: o.Timeout, Start: o.Start, Weights: o.Weights, NonNegative: o.NonNegative,
		})
	}
	switch f.goal.Form {
	case pareto.Sigma:
		return solver.BPDN(ctx, a, b, f.goal.Value, o)
	case pareto.Tau:
		return solver.Lasso(ctx, a, b, f.goal.Value, o)
	}
	return solver.Penalised(ctx, a, b, f.goal.Value, o)
}
