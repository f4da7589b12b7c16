// Package pareto is the tuned form of PARNES, in either precision, and the
// stopping tests that every method shares.
//
// It keeps the paper's plan, Nesterov's method on the LASSO inside Newton's
// method on the Pareto curve, and changes four things. An iteration projects
// once, not twice. L follows the curvature that the steps meet. The momentum is
// dropped when it points uphill, in place of the prox-centre schedule. And τ
// moves a little in every iteration instead of jumping between solves.
//
// Two aids join in late: the sharpener for loose gaps, and the method of
// multipliers for basis pursuit.
package pareto

import (
	"context"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A Solver owns the workspace for solves with one operator, whose products may
// change between solves: two vectors like x and four like b. It serves one
// goroutine at a time.
type Solver[T simd.Float] struct {
	a         linop.Operator[T]
	team      *par.Team
	points    [2][]T
	residuals [4][]T
}

// New allocates the workspace.
func New[T simd.Float](a linop.Operator[T], team *par.Team) *Solver[T] {
	m, n := a.Dims()
	return &Solver[T]{
		a: a, team: team,
		points:    [2][]T{huge.Scratch[T](n), huge.Scratch[T](n)},
		residuals: [4][]T{huge.Scratch[T](m), huge.Scratch[T](m), huge.Scratch[T](m), huge.Scratch[T](m)},
	}
}

// Retire frees the workspace, but for one vector like x, which it returns. No solve may follow.
func (s *Solver[T]) Retire() []T {
	for _, v := range append(s.residuals[:], s.points[1]) {
		huge.Free(v)
	}
	return s.points[0]
}

// BPDN minimises ‖x‖₁ subject to ‖b − Ax‖ ≤ sigma. x is the start and the result.
func (s *Solver[T]) BPDN(ctx context.Context, x, b []T, sigma float64, opts Options[T]) (Result, error) {
	mon := NewMonitor(ctx, s.a, b, Goal{Sigma, sigma}, opts)
	s.Run(mon, x, nil)
	return mon.Result()
}

// Run iterates from x until mon ends the solve, and leaves the last iterate in
// x. Unless it is nil, between is called after each iteration that is not the
// last. It may end the solve at another point, which it then writes to its
// argument. Or it may rewrite that for a changed problem, and ask for a restart.
func (s *Solver[T]) Run(mon *Monitor[T], x []T, between func(x []T) (restart bool)) {
	d := newDescent(s, mon, x)
	for !mon.Done() {
		residual := d.iterate()
		if !mon.Step(d.x, residual, d.at.l1) && between != nil && between(d.x) {
			copy(x, d.x)
			d = newDescent(s, mon, x)
		}
	}
	if last := mon.original(d.x); &x[0] != &last[0] {
		copy(x, last)
	}
}
