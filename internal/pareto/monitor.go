package pareto

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/parnes-cs/parnes/internal/linop"
	"github.com/parnes-cs/parnes/internal/simd"
	"github.com/parnes-cs/parnes/internal/status"
	"github.com/parnes-cs/parnes/internal/vec"
)

// ErrNotFinite ends a solve in which a NaN or an infinity turned up.
var ErrNotFinite = errors.New("a product with the operator gave NaN or infinity: check the operator and the scale of the data")

// A Monitor is the part of a solve that all methods share: it counts products,
// keeps the best dual bound, reports progress and decides when to stop.
type Monitor[T simd.Float] struct {
	ctx  context.Context
	a    linop.Operator[T]
	b    []T
	opts Options[T]
	cert certificate

	result Result
	err    error
}

// NewMonitor starts the watch over one solve.
func NewMonitor[T simd.Float](ctx context.Context, a linop.Operator[T], b []T, goal Goal, opts Options[T]) *Monitor[T] {
	opts.MaxIter = cmp.Or(opts.MaxIter, defaultMaxIter)
	tol := cmp.Or(opts.Tol, defaultTol)
	return &Monitor[T]{
		ctx: ctx, a: a, b: b, opts: opts,
		cert: certificate{Goal: goal, normB: vec.Norm2(b), tol: tol, gapTol: cmp.Or(opts.GapTol, tol)},
	}
}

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

// Bound takes in what d proves.
func (m *Monitor[T]) Bound(d Dual) {
	if !finite(d.Dot + d.Norm + d.Slope) {
		m.err = ErrNotFinite
		return
	}
	m.cert.bound = max(m.cert.bound, m.cert.boundFrom(d))
	m.result.Lambda = d.Slope
}

// Step records an iterate, whose residual must come from a product with x
// itself, and reports whether the solve is over.
func (m *Monitor[T]) Step(x []T, residual, l1 float64) bool {
	r := &m.result
	if !finite(residual + l1) {
		m.err = ErrNotFinite
	}
	if m.err != nil {
		return true
	}
	r.Iterations++
	r.Residual, r.L1, r.Gap = residual, l1, m.cert.gap(residual, l1)
	if m.opts.Progress != nil {
		m.opts.Progress(Progress[T]{Iteration: r.Iterations, Products: r.Products, Residual: residual, L1: l1, Gap: r.Gap, X: x})
	}
	switch {
	case m.ctx.Err() != nil:
		m.err = m.ctx.Err()
	case m.cert.met(residual, l1):
		r.Status = status.Converged
	case r.Iterations >= m.opts.MaxIter:
		r.Status = status.IterationLimit
	case !m.opts.Deadline.IsZero() && !time.Now().Before(m.opts.Deadline):
		r.Status = status.TimeLimit
	}
	return m.Done()
}

// Done reports whether the solve is over.
func (m *Monitor[T]) Done() bool { return m.err != nil || m.result.Status != "" }

// Result describes the last iterate.
func (m *Monitor[T]) Result() (Result, error) { return m.result, m.err }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
