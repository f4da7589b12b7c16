package rival

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/solver"
)

// patience is the number of iterations without a change after which a method
// has stalled.
const patience = 1000

// A judge stands between a method and its operator. Every product with Aᵀ
// proves a lower bound on the optimum, so it can certify the points that the
// method visits without knowing the method.
type judge struct {
	*scaled
	ctx         context.Context
	goal        pareto.Goal
	tol         float64
	nonNegative bool
	maxIter     int

	// asked certifies the user's goal, and given the one the method was given.
	asked, given pareto.Certificate
	dual         pareto.Dual

	// x is the last point, and residual and l1 are its norms.
	x, r         []float64
	residual, l1 float64
	iterations   int
	// moved is the last iteration at which the norms' sum left anchor.
	anchor float64
	moved  int

	status solver.Status
	err    error
}

func (j *judge) Adjoint(dst, y []float64) {
	j.scaled.Adjoint(dst, y)
	j.dual = pareto.Dual{Dot: vec.Dot(j.b, y), Norm: vec.Norm2(y), Slope: dualNorm(dst, j.nonNegative)}
	if !finite(j.dual.Dot + j.dual.Norm + j.dual.Slope) {
		j.err = pareto.ErrNotFinite
		return
	}
	j.asked.Add(j.dual)
	j.given.Add(j.dual)
}

func (j *judge) over() bool { return j.status != "" || j.err != nil }

// visit records an iterate, and reports whether the solve goes on.
func (j *judge) visit(x, r []float64) bool {
	j.iterations++
	copy(j.x, x)
	j.residual, j.l1 = vec.Norm2(r), vec.Norm1(x)
	if sum := j.residual + j.l1; math.Abs(sum-j.anchor) > 1e-15*sum {
		j.anchor, j.moved = sum, j.iterations
	}
	switch {
	case j.err != nil:
	case !finite(j.residual + j.l1):
		j.err = pareto.ErrNotFinite
	case j.promising(r) && j.asked.Met(j.settle()):
		j.status = solver.Converged
	case j.iterations >= j.maxIter:
		j.status = solver.IterationLimit
	case j.iterations-j.moved >= patience:
		j.status = solver.Stalled
	default:
		j.err = j.ctx.Err()
	}
	return !j.over()
}

// promising reports whether the last iterate is worth the product that settle
// spends on it.
func (j *judge) promising(r []float64) bool {
	if shrink := j.intoBudget(); shrink < 1 {
		vec.Combine(j.r, 1-shrink, j.b, shrink, r)
		return j.asked.Met(vec.Norm2(j.r), j.goal.Value)
	}
	return j.asked.Met(j.residual, j.l1)
}

// intoBudget returns the factor that brings the last iterate within τ.
func (j *judge) intoBudget() float64 {
	if j.goal.Form == pareto.Tau && j.l1 > j.goal.Value {
		return j.goal.Value / j.l1
	}
	return 1
}

// settle makes x keep the constraints that methods meet only in the limit, and
// returns its norms, from a product of its own.
func (j *judge) settle() (residual, l1 float64) {
	if j.nonNegative {
		vec.Clamp(j.x, j.x, 0, math.Inf(1))
	}
	if l1 = vec.Norm1(j.x); j.goal.Form == pareto.Tau && l1 > j.goal.Value {
		vec.Scale(j.x, j.goal.Value/l1, j.x)
	}
	j.Apply(j.r, j.x)
	vec.Sub(j.r, j.b, j.r)
	return vec.Norm2(j.r), vec.Norm1(j.x)
}

// run runs a loop from the last point, until the solve is over or enough
// returns true for an iterate's residual.
func (j *judge) run(method loop, g gram, given pareto.Goal, enough func(r []float64) bool) {
	j.given = pareto.NewCertificate(given, 1, j.tol, j.tol)
	s := &run{a: j, b: j.b, gram: g, nonNegative: j.nonNegative, tol: j.tol, visitor: func(x, r []float64) bool {
		return j.visit(x, r) && !enough(r)
	}}
	method(s, slices.Clone(j.x), given.Value)
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
