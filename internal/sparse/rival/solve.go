package rival

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/solver"
)

// Options mean what their namesakes in solver.Options do.
type Options struct {
	Tol            float64
	MaxIter        int
	Timeout        time.Duration
	Start, Weights []float64
	NonNegative    bool
}

var errTimeout = errors.New("time limit")

// Solve reaches any goal with the method, and certifies the result as package
// solver does. A goal of another form than the method's is found by a search
// on the method's parameter. Products include those that estimate ‖A‖, test
// that σ can be reached and, for NESTA and C-SALSA, factorise A.
//
// The caller checks what solver would refuse: lengths match, numbers are finite
// and not negative, and weights and λ are positive.
func (m Method) Solve(ctx context.Context, a Operator, b []float64, goal pareto.Goal, opts Options,
) (solver.Result, error) {
	if opts.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, opts.Timeout, errTimeout)
		defer cancel()
	}
	s := newScaled(a, b, opts.Weights)
	j := &judge{
		scaled: s, ctx: ctx, goal: s.goal(goal), nonNegative: opts.NonNegative,
		tol: cmp.Or(opts.Tol, pareto.DefaultTol), maxIter: cmp.Or(opts.MaxIter, pareto.DefaultMaxIter),
		x: make([]float64, len(s.columns)), r: make([]float64, len(b)),
	}
	j.asked = pareto.NewCertificate(j.goal, 1, j.tol, j.tol)
	m.solve(j, opts.Start)

	if errors.Is(j.err, context.DeadlineExceeded) && errors.Is(context.Cause(ctx), errTimeout) {
		j.status, j.err = solver.TimeLimit, nil
	}
	if j.err != nil {
		return solver.Result{}, j.err
	}
	residual, l1 := j.settle()
	s.toUser(j.x)
	return solver.Result{
		X: j.x, Status: j.status, Residual: residual * s.normB, L1: l1 * s.normB / s.normA,
		Gap: j.asked.Gap(residual, l1), Lambda: j.lambda(j.r, l1) * s.normA * s.normB,
		Products: s.products, Iterations: j.iterations,
	}, nil
}

func (m Method) solve(j *judge, start []float64) {
	// Zero is tried first: the methods divide by norms that vanish with it.
	j.Adjoint(make([]float64, len(j.x)), j.b)
	largest := j.dual.Slope
	if !j.visit(make([]float64, len(j.x)), j.b) {
		return
	}
	if start != nil {
		copy(j.x, start)
		j.fromUser(j.x)
		j.settle()
	}
	method, form := m.loop, m.Form
	if m.lasso != nil && j.goal.Form == pareto.Tau {
		method, form = m.lasso, pareto.Tau
	}
	floor := 0.0
	if (form == pareto.Sigma || j.goal.Form == pareto.Sigma) && (j.nonNegative || !j.orthonormal) {
		floor = j.leastResidual()
	}
	var g gram = identityGram{}
	if m.inverts && !j.orthonormal && !j.over() {
		g, j.err = factorise(j.ctx, j.scaled)
	}
	switch {
	case j.over():
	case form == j.goal.Form:
		j.run(method, g, j.goal, func([]float64) bool { return false })
	case form == pareto.Lambda:
		search{judge: j, method: method, gram: g, form: form}.find(largest)
	default:
		search{judge: j, method: method, gram: g, form: form, floor: floor}.find(math.Sqrt(1 - floor*floor))
	}
}

// leastResidual descends on the residual alone, to learn whether a σ is out of
// reach. It returns the least-squares residual, or 0 if that is too small to
// matter or too slow to find. Unless the solve ends here, x is left as it was.
func (j *judge) leastResidual() (least float64) {
	const (
		longest    = 2000
		stationary = 1e-11
	)
	small := 1e-9
	if j.goal.Form == pareto.Sigma {
		small = j.asked.ResidualLimit()
	}
	start := slices.Clone(j.x)
	j.run(leastSquares, nil, pareto.Goal{Form: pareto.Lambda}, func([]float64) bool {
		// No entry gains by growing, and as rᵀAx = 0, none by shrinking.
		if d := j.dual; d.Slope <= stationary*d.Norm && d.Dot >= (1-1e-7)*d.Norm*d.Norm &&
			min(j.residual, d.Dot/d.Norm) > small {
			least = j.residual
		}
		return least > 0 || j.residual <= small || j.iterations >= longest
	})
	if least > 0 && j.goal.Form == pareto.Sigma {
		j.status = solver.Infeasible
	}
	if !j.over() {
		copy(j.x, start)
	}
	return least
}

func leastSquares(s *run, x []float64, _ float64) {
	p := &spectralShrinkage{descent: newDescent(s, x)}
	for p.iterate(0) {
	}
}
