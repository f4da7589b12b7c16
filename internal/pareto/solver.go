// Package pareto is the tuned form of PARNES, in either precision.
package pareto

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/l1ball"
	"github.com/parnes-cs/parnes/internal/linop"
	"github.com/parnes-cs/parnes/internal/par"
	"github.com/parnes-cs/parnes/internal/simd"
	"github.com/parnes-cs/parnes/internal/vec"
)

// A Solver owns the workspace for solves with one operator, whose products may
// change between solves. It serves one goroutine at a time.
type Solver[T simd.Float] struct {
	a           linop.Operator[T]
	team        *par.Team
	y, g, v     []T
	r, ry, rNew []T
}

// New allocates the workspace.
func New[T simd.Float](a linop.Operator[T], team *par.Team) *Solver[T] {
	m, n := a.Dims()
	return &Solver[T]{a: a, team: team, y: make([]T, n), g: make([]T, n), v: make([]T, n),
		r: make([]T, m), ry: make([]T, m), rNew: make([]T, m)}
}

// BPDN minimises ‖x‖₁ subject to ‖b − Ax‖ ≤ sigma. x is the start and the result.
func (s *Solver[T]) BPDN(ctx context.Context, x, b []T, sigma float64, opts Options[T]) (Result, error) {
	mon := NewMonitor(ctx, s.a, b, Goal{Sigma, sigma}, opts)
	s.Run(mon, x)
	return mon.Result()
}

// Run iterates from x until mon ends the solve.
func (s *Solver[T]) Run(mon *Monitor[T], x []T) {
	b, goal := mon.b, mon.cert.Goal
	ball := l1ball.New(len(x), mon.opts.Weights, mon.opts.NonNegative)
	if mon.cert.normB == 0 || goal.Form == Sigma && goal.Value >= mon.cert.normB || goal.Form == Tau && goal.Value == 0 {
		clear(x)
		mon.cert.bound = mon.cert.normB
		mon.Step(x, mon.cert.normB, 0)
		return
	}
	mon.Apply(s.r, x)
	vec.Sub(s.r, b, s.r)
	copy(s.y, x)
	copy(s.ry, s.r)
	var lipschitz, tau, k float64
	phi, change := vec.Norm2(s.r), 0.0
	for !mon.Done() {
		mon.Adjoint(s.g, s.ry)
		d := Dual{vec.Dot(b, s.ry), vec.Norm2(s.ry), ball.DualNorm(s.g)}
		mon.Bound(d)
		if lipschitz == 0 {
			lipschitz = max(vec.SumSquares(s.g)/(d.Norm*d.Norm), 1e-30)
		}
		if goal.Form == Tau {
			tau = goal.Value
		} else if change <= 0.02*math.Abs(phi-goal.Value) && d.Slope > 0 {
			tau = max(mon.cert.bound, tau+(phi-goal.Value)*phi/d.Slope)
		} else if phi < goal.Value {
			tau = (tau + mon.cert.bound) / 2
		}
		for {
			vec.AddScaled(s.v, s.y, T(1/lipschitz), s.g)
			if goal.Form == Lambda {
				ball.Shrink(s.v, s.v, goal.Value/lipschitz)
			} else {
				ball.Project(s.v, s.v, tau)
			}
			mon.Apply(s.rNew, s.v)
			vec.Sub(s.rNew, b, s.rNew)
			curvature := distance(s.rNew, s.ry) / distance(s.v, s.y)
			if !(curvature > 1.2*lipschitz) || !finite(curvature) {
				lipschitz *= 0.95
				break
			}
			lipschitz *= 1.5
		}
		next := vec.Norm2(s.rNew)
		k++
		if next > phi && goal.Form != Lambda || k > 200 {
			k = 0
		}
		beta := T(k / (k + 3))
		vec.Combine(s.y, 1+beta, s.v, -beta, x)
		vec.Combine(s.ry, 1+beta, s.rNew, -beta, s.r)
		copy(x, s.v)
		copy(s.r, s.rNew)
		phi, change = next, math.Abs(next-phi)
		mon.Step(x, phi, ball.Norm(x))
	}
}

func distance[T simd.Float](x, y []T) (sum float64) {
	for i := range x {
		d := float64(x[i] - y[i])
		sum += d * d
	}
	return sum
}
