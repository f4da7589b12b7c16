package pareto

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
)

// ErrNotFinite ends a solve in which a NaN or an infinity turned up.
var ErrNotFinite = errors.New(
	"a product with the operator gave NaN or infinity: check the operator and the scale of the data")

// patience is the least number of iterations without progress that is a stall.
const patience = 1000

// A Monitor is the part of a solve that all methods share: it holds the
// problem, counts products, reports progress and decides when to stop.
type Monitor[T simd.Float] struct {
	ctx    context.Context
	a      linop.Operator[T]
	b      []T
	opts   Options[T]
	cert   Certificate
	scaled *scaled[T] // a, once Equilibrate has changed the unknowns

	slopeScale float64 // turns a dual norm into a bound on the 2-norm
	normA      float64 // a lower bound on ‖A‖
	dual       Dual    // the latest

	// The best values that counted as progress, and when the last one came.
	bestShortfall, bestSlope, bestBound float64
	progressed                          int

	result Result
	err    error
}

// NewMonitor starts the watch over one solve.
func NewMonitor[T simd.Float](ctx context.Context, a linop.Operator[T], b []T, goal Goal, opts Options[T]) *Monitor[T] {
	opts.MaxIter = cmp.Or(opts.MaxIter, DefaultMaxIter)
	_, n := a.Dims()
	m := &Monitor[T]{
		ctx: ctx, a: a, b: b, opts: opts, cert: NewCertificate(goal, vec.Norm2(b), opts.Tol, opts.GapTol),
		slopeScale: math.Sqrt(float64(n)), bestShortfall: math.Inf(1), bestSlope: math.Inf(1),
	}
	if opts.Weights != nil {
		m.slopeScale *= float64(slices.Max(opts.Weights))
	}
	return m
}

// Certificate returns the judge of the solve's iterates.
func (m *Monitor[T]) Certificate() *Certificate { return &m.cert }

// NewBall returns the ball of the solve's norm, whose passes run on team.
func (m *Monitor[T]) NewBall(team *par.Team) *l1ball.Ball[T] {
	_, n := m.a.Dims()
	return l1ball.NewGrouped(n, m.opts.Weights, m.opts.Ends, m.opts.NonNegative, m.opts.Groups, team)
}

// Iterations returns the number of iterates so far.
func (m *Monitor[T]) Iterations() int { return m.result.Iterations }

// Apply sets dst = A x.
func (m *Monitor[T]) Apply(dst, x []T) {
	m.result.Products++
	m.a.Apply(dst, x)
}

// Adjoint sets dst = Aᵀ r.
func (m *Monitor[T]) Adjoint(dst, r []T) {
	m.result.Products++
	m.a.Adjoint(dst, r)
}

// Residual sets r = b − A x and returns its norm.
func (m *Monitor[T]) Residual(r, x []T) float64 {
	m.Apply(r, x)
	vec.Sub(r, m.b, r)
	return vec.Norm2(r)
}

// Curvature takes in ‖A d‖²/‖d‖² for some d, which gives the scale of A.
func (m *Monitor[T]) Curvature(c float64) { m.normA = max(m.normA, math.Sqrt(c)) }

// Bound takes in what d proves, and reports whether d is finite.
func (m *Monitor[T]) Bound(d Dual) bool {
	if !m.Finite(d.Dot + d.Norm + d.Slope) {
		return false
	}
	m.cert.Add(d)
	m.dual, m.result.Lambda = d, d.Slope
	return true
}

// Gradient sets g = Aᵀ r, takes in what r proves, and returns that.
func (m *Monitor[T]) Gradient(ball *l1ball.Ball[T], g, r []T) Dual {
	m.Adjoint(g, r)
	d := Dual{Dot: vec.Dot(m.b, r), Norm: vec.Norm2(r), Slope: ball.DualNorm(g)}
	m.Bound(d)
	return d
}

// Finite reports whether v is finite, and fails the solve if it is not.
func (m *Monitor[T]) Finite(v float64) bool {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		m.err = ErrNotFinite
		return false
	}
	return true
}

// Admit moves a start into the set that the goal and the signs allow, or to
// zero if that is the solution whatever A is. It returns its norm.
func (m *Monitor[T]) Admit(ball *l1ball.Ball[T], x []T) float64 {
	switch c := &m.cert; {
	case c.normB == 0, c.goal.Form == Sigma && c.goal.Value >= c.normB:
		clear(x)
	case c.goal.Form == Tau:
		ball.Project(x, x, c.goal.Value)
	case m.opts.NonNegative:
		ball.Shrink(x, x, 0)
	}
	return ball.Norm(x)
}

// Step records an iterate, whose residual must come from a product with x
// itself, and reports whether the solve is over.
func (m *Monitor[T]) Step(x []T, residual, l1 float64) bool {
	if !m.Finite(residual+l1) || m.err != nil {
		return true
	}
	r := &m.result
	r.Iterations++
	r.Residual, r.L1, r.Gap = residual, l1, m.cert.Gap(residual, l1)
	if m.opts.Progress != nil {
		m.opts.Progress(Progress[T]{
			Iteration: r.Iterations, Products: r.Products, Residual: residual, L1: l1, Gap: r.Gap, X: m.original(x),
		})
	}
	switch {
	case m.ctx.Err() != nil:
		m.err = m.ctx.Err()
	case m.cert.Met(residual, l1):
		r.Status = status.Converged
	case m.infeasible():
		r.Status = status.Infeasible
	case m.stalled():
		r.Status = status.Stalled
	case r.Iterations >= m.opts.MaxIter:
		r.Status = status.IterationLimit
	default:
		m.Poll()
	}
	return m.Done()
}

// Poll ends the solve at the last iterate if its time or its context has run
// out, and reports whether it is over.
func (m *Monitor[T]) Poll() bool {
	switch {
	case m.Done():
	case m.ctx.Err() != nil:
		m.err = m.ctx.Err()
	case !m.opts.Deadline.IsZero() && !time.Now().Before(m.opts.Deadline):
		m.result.Status = status.TimeLimit
	}
	return m.Done()
}

// Stall ends the solve at the last iterate, which the method cannot improve.
func (m *Monitor[T]) Stall() {
	if !m.Done() {
		m.result.Status = status.Stalled
	}
}

// Done reports whether the solve is over.
func (m *Monitor[T]) Done() bool { return m.err != nil || m.result.Status != "" }

// Result describes the last iterate.
func (m *Monitor[T]) Result() (Result, error) { return m.result, m.err }

// infeasible reports whether the latest dual is a part of b that is larger than
// σ and, as far as rounding can tell, orthogonal to every column, and whether
// the iterate leaves no more than that part.
func (m *Monitor[T]) infeasible() bool {
	d := m.dual
	if m.cert.goal.Form != Sigma || !(min(d.Norm, d.Dot/d.Norm) > m.cert.ResidualLimit()) {
		return false
	}
	// The residual carries the rounding errors of b, so the smaller it is, the
	// less orthogonal it can look.
	cosine := min(max(1e-12, 32*simd.Epsilon[T]()*m.cert.normB/d.Norm), 1e-4)
	return d.Slope*m.slopeScale <= cosine*m.normA*d.Norm && m.result.Residual <= d.Dot/d.Norm*(1+m.cert.gapTol)
}

// stalled reports whether the last two thirds of a long solve have improved
// none of the distance from the tolerances, the gradient and the dual bound.
func (m *Monitor[T]) stalled() bool {
	const notable = 0.99
	r := &m.result
	if shortfall := m.cert.shortfall(r.Residual, r.L1); shortfall < notable*m.bestShortfall {
		m.bestShortfall, m.progressed = shortfall, r.Iterations
	}
	if m.dual.Slope < notable*m.bestSlope {
		m.bestSlope, m.progressed = m.dual.Slope, r.Iterations
	}
	if bound := m.cert.bound; bound > m.bestBound*(1+math.Sqrt(simd.Epsilon[T]())) {
		m.bestBound, m.progressed = bound, r.Iterations
	}
	return r.Iterations > 3*m.progressed+patience
}
