package paper

import (
	"context"
	"errors"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/sparse/rival"
	"github.com/parnes-cs/parnes/solver"
)

// An outcome is what one solver did on one problem, by one table's rule.
type outcome struct {
	products Count
	errors   *Errors
}

// A referee follows one run, and notes when each table's rule is first met.
type referee struct {
	*yardstick
	a        *sampledDCT
	waiting  map[Table]rule
	outcomes map[Table]outcome
	err      error
}

// race runs a solver once for all the given tables.
func (y *yardstick) race(ctx context.Context, name string, tables []Table) (map[Table]outcome, error) {
	r := &referee{yardstick: y, a: y.operator(), waiting: map[Table]rule{}, outcomes: map[Table]outcome{}}
	for _, table := range tables {
		rule, err := y.rule(table)
		if err != nil {
			return nil, err
		}
		r.waiting[table], r.outcomes[table] = rule, outcome{products: DNC}
	}
	var err error
	if method, ok := rival.Lookup(name); ok {
		err = r.followRival(ctx, method)
	} else {
		err = r.followPARNES(ctx, name)
	}
	return r.outcomes, errors.Join(err, r.err, ctx.Err())
}

// see judges an iterate by the norms that its solver claims, and measures it
// afresh before accepting it. It reports whether the run is still needed.
func (r *referee) see(x []float64, claimed norms) bool {
	if r.a.products > productLimit {
		return false
	}
	for table, met := range r.waiting {
		if met(claimed) && met(r.norms(x)) {
			r.accept(table, x)
		}
	}
	return len(r.waiting) > 0
}

func (r *referee) accept(table Table, x []float64) {
	o := outcome{products: r.a.products}
	if table == Accuracy {
		o.errors, r.err = r.errors(x)
	}
	r.outcomes[table] = o
	delete(r.waiting, table)
}

func (r *referee) followRival(ctx context.Context, method rival.Method) error {
	parameter := r.sigma
	if method.Form == pareto.Lambda {
		paired, err := r.paired()
		if err != nil {
			return err
		}
		parameter = paired.Lambda
	}
	last := method.Trace(r.a, r.b, parameter, func(x, residual []float64) bool {
		if method.SelfStopping {
			return ctx.Err() == nil && r.a.products <= productLimit
		}
		return ctx.Err() == nil && r.see(x, norms{l1: vec.Norm1(x), residual: vec.Norm2(residual)})
	})
	if method.SelfStopping && r.a.products <= productLimit {
		for table := range r.waiting {
			r.accept(table, last)
		}
	}
	return nil
}

// followPARNES runs the public solver with its defaults, but with a tolerance
// so tight that the rules come first. The published form gets L = ‖A‖² = 1.
func (r *referee) followPARNES(ctx context.Context, name string) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	opts := solver.Options{Tol: 1e-10, Progress: func(p solver.Progress) {
		if !r.see(p.X, norms{l1: p.L1, residual: p.Residual}) {
			stop()
		}
	}}
	if name != parnes {
		opts.Method, opts.Lipschitz = solver.Method(name), 1
	}
	if _, err := solver.BPDN(ctx, r.a, r.b, r.sigma, opts); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}
