package paper

import (
	"context"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/sparse/rival"
	"github.com/parnes-cs/parnes/solver"
)

// norms are what the stopping rules know of a point.
type norms struct{ l1, residual float64 }

// norms measures x with an operator and arithmetic that no solver has touched.
func (p *problem) norms(x []float64) norms {
	ax := make([]float64, len(p.b))
	p.operator().Apply(ax, x)
	return norms{l1: floats.Norm(x, 1), residual: floats.Distance(ax, p.b, 2)}
}

// A rule reports whether a point is as good as NESTA's.
type rule func(norms) bool

// A yardstick is a problem with the solutions that solvers are measured
// against. Each is found once, when it is first needed.
type yardstick struct {
	*problem
	// nesta measures the solution of NESTA with continuation.
	nesta func() norms
	// paired is SPGL1's solution, whose Lambda gives the penalised problem
	// with the same optimum.
	paired func() (solver.Result, error)
	// optimum is FISTA's solution of that problem, to high accuracy.
	optimum func() (solver.Result, error)
}

func newYardstick(ctx context.Context, p *problem) *yardstick {
	y := &yardstick{problem: p}
	y.nesta = sync.OnceValue(func() norms {
		nesta, _ := rival.Lookup("nesta-ct")
		return p.norms(nesta.Trace(p.operator(), p.b, p.sigma, func(_, _ []float64) bool { return ctx.Err() == nil }))
	})
	y.paired = sync.OnceValues(func() (solver.Result, error) {
		// λ is near σ/√n, so it is right to about three digits once ‖x‖₁ is
		// within a thousandth of σ²/λ, however large ‖x‖₁ itself is.
		tol := 1e-3 * min(p.sigma*math.Sqrt(float64(p.n))/y.nesta().l1, 0.1)
		return p.solve(ctx, "spgl1", pareto.Goal{Form: pareto.Sigma, Value: p.sigma}, rival.Options{Tol: tol})
	})
	y.optimum = sync.OnceValues(func() (solver.Result, error) {
		paired, err := y.paired()
		if err != nil {
			return paired, err
		}
		return p.solve(ctx, "fista", pareto.Goal{Form: pareto.Lambda, Value: paired.Lambda},
			rival.Options{Tol: 1e-8, Start: paired.X})
	})
	return y
}

func (p *problem) solve(ctx context.Context, name string, goal pareto.Goal, opts rival.Options) (solver.Result, error) {
	method, _ := rival.Lookup(name)
	result, err := method.Solve(ctx, p.operator(), p.b, goal, opts)
	if err == nil && result.Status != solver.Converged {
		err = fmt.Errorf("the reference solution by %s ended as %s", name, result.Status)
	}
	return result, err
}

// rule returns the table's stopping rule.
func (y *yardstick) rule(table Table) (rule, error) {
	nesta := y.nesta()
	if table == Sparse || table == Accuracy {
		return func(x norms) bool { return x.l1 <= nesta.l1 && x.residual <= 1.05*nesta.residual }, nil
	}
	paired, err := y.paired()
	objective := func(x norms) float64 { return paired.Lambda*x.l1 + x.residual*x.residual/2 }
	return func(x norms) bool { return objective(x) <= objective(nesta) }, err
}

func (y *yardstick) errors(x []float64) (*Errors, error) {
	optimum, err := y.optimum()
	if err != nil {
		return nil, err
	}
	at := y.norms(x)
	return &Errors{
		L1: at.l1, Residual: at.residual, Relative: floats.Distance(x, optimum.X, 1) / optimum.L1,
		Largest: floats.Distance(x, optimum.X, math.Inf(1)), Distance: floats.Distance(x, optimum.X, 2),
	}, nil
}
