// Package homotopy solves sparse problems exactly, however ill-conditioned.
//
// The solution of min ½‖b − Ax‖² + λ‖x‖₁ is piecewise linear in λ and traces the
// whole Pareto curve. The method follows it down from x = 0; at each corner one
// column joins or leaves. A piece costs three products if the columns in use
// can be stored, and twelve if they are too long for that.
package homotopy

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

const (
	// noise is the share of a vector's size below which an element is rounding.
	noise = 1e-13
	// maxStored bounds the elements of a stored basis, and maxActive the columns
	// in use, whose triangle then has as many.
	maxStored, maxActive = 1 << 23, 1 << 12
)

type path struct {
	mon  *pareto.Monitor[float64]
	ball *l1ball.Ball[float64]
	b    []float64

	basis   basis
	active  []int     // the columns in the basis
	costs   []float64 // their weights, with the signs of x
	barred  []bool    // columns that are in the span of the basis
	largest float64   // the largest ‖aⱼ‖/wⱼ seen
	lambda  float64   // where the present piece starts
	last    corner    // the corner there

	// On the present piece x = fit − λ·drift, r = rest + λ·u and Aᵀr = p + λ·q.
	fit, drift    []float64
	rest, u, p, q []float64
}

// A corner is the end of a piece.
type corner struct {
	lambda float64
	column int     // joins or leaves
	sign   float64 // of its element of x
	joins  bool
}

// Finish ends mon's solve at the exact solution, which it writes to x. It leaves
// x alone if the solve ends first, if the solution has too many nonzeros, or if
// ties make the path go round in circles. The norm must have no groups.
func Finish(mon *pareto.Monitor[float64], b, x []float64) {
	m, n := len(b), len(x)
	h := &path{
		mon: mon, ball: mon.NewBall(nil), b: b, basis: basis{q: new(stored)},
		barred: make([]bool, n), lambda: math.Inf(1),
		rest: make([]float64, m), u: make([]float64, m), p: make([]float64, n), q: make([]float64, n),
	}
	if min(m, n) > maxStored/m {
		h.basis.q = &implied{path: h, wide: make([]float64, n), tall: make([]float64, m)}
	}
	for piece := 0; piece < 100+50*min(m, n) && len(h.active) <= maxActive; piece++ {
		if h.measure(); mon.Poll() {
			return
		}
		for turned := false; !turned; {
			next := h.nextCorner()
			if lambda, ok := h.goalBefore(next.lambda); ok {
				h.finishAt(lambda, x)
				return
			}
			if turned = h.turn(next); mon.Poll() {
				return
			}
		}
	}
}

// measure works out the present piece from the basis alone, so that errors do
// not add up along the path.
func (h *path) measure() {
	copy(h.rest, h.b)
	h.fit = h.basis.solve(h.basis.reject(h.rest))
	if vec.Norm2(h.rest) <= noise*vec.Norm2(h.b) {
		clear(h.rest)
	}
	z := h.basis.solveTransposed(h.costs)
	h.drift = h.basis.solve(z)
	h.basis.q.combine(h.u, z)
	h.mon.Adjoint(h.p, h.rest)
	h.mon.Adjoint(h.q, h.u)
	h.mon.Finite(vec.NormInf(h.p) + vec.NormInf(h.q))
}

// nextCorner returns the first corner as λ falls, or one at λ = 0. It never
// undoes the last corner, as rounding might ask it to.
func (h *path) nextCorner() (next corner) {
	consider := func(c corner) {
		c.lambda = min(c.lambda, h.lambda)
		if undoes := c.column == h.last.column && c.sign == h.last.sign; c.lambda > next.lambda && !undoes {
			next = c
		}
	}
	floor := noise * h.largest * vec.Norm2(h.rest)
	for j, p := range h.p {
		w, sign := h.ball.Weight(j), math.Copysign(1, p)
		if !h.barred[j] && sign*p > floor*w && (p > 0 || !h.ball.NonNegative()) {
			// The correlation reaches its limit: ±(p + λq) = λw.
			consider(corner{sign * p / max(w-sign*h.q[j], 0), j, sign, true})
		}
	}
	floor = noise * vec.NormInf(h.fit)
	for i, fit := range h.fit {
		if sign := math.Copysign(1, h.costs[i]); -sign*fit > floor {
			consider(corner{-sign * fit / max(-sign*h.drift[i], 0), h.active[i], sign, false})
		}
	}
	return next
}

// goalBefore returns the λ of the goal if that is on the present piece, which
// ends at end, or 0 if the path ends short of the goal.
func (h *path) goalBefore(end float64) (lambda float64, ok bool) {
	goal, rest, speed := h.mon.Certificate().Goal(), vec.Norm2(h.rest), vec.Norm2(h.u)
	switch {
	case goal.Form == pareto.Lambda:
		lambda = goal.Value
	case len(h.active) == 0:
	case goal.Form == pareto.Tau:
		lambda = (vec.Dot(h.costs, h.fit) - goal.Value) / (speed * speed)
	case math.Hypot(rest, end*speed) <= h.tolerated():
		lambda = max(end, h.reaching(goal.Value))
	}
	return max(lambda, 0), lambda >= end || end == 0
}

// turn passes a corner, and reports whether the basis changed.
func (h *path) turn(c corner) bool {
	if c.joins {
		h.barred[c.column] = true
		if !h.basis.add(h.column(c.column)) {
			return false
		}
		h.active, h.costs = append(h.active, c.column), append(h.costs, c.sign*h.ball.Weight(c.column))
	} else {
		i := slices.Index(h.active, c.column)
		h.basis.remove(i)
		h.active, h.costs = slices.Delete(h.active, i, i+1), slices.Delete(h.costs, i, i+1)
		clear(h.barred)
		for _, j := range h.active {
			h.barred[j] = true
		}
	}
	h.lambda, h.last = c.lambda, c
	return true
}

func (h *path) column(j int) []float64 {
	unit, column := make([]float64, len(h.p)), make([]float64, len(h.b))
	unit[j] = 1
	h.mon.Apply(column, unit)
	squares := vec.SumSquares(column)
	if h.mon.Finite(squares) {
		h.mon.Curvature(squares)
		h.largest = max(h.largest, math.Sqrt(squares)/h.ball.Weight(j))
	}
	return column
}

// finishAt writes the point at lambda to x and has the monitor check it like
// any other. If that fails, no method can do better in this precision.
func (h *path) finishAt(lambda float64, x []float64) {
	// r is known more exactly than b − Ax would give it, and where it vanishes,
	// u is its limiting direction.
	r := make([]float64, len(h.b))
	h.mon.Gradient(h.ball, h.q, h.u)
	vec.AddScaled(r, h.rest, lambda, h.u)
	h.mon.Gradient(h.ball, h.p, r)

	lambda = h.provable(lambda)
	clear(x)
	for i, j := range h.active {
		x[j] = h.fit[i] - lambda*h.drift[i]
	}
	l1 := h.mon.Admit(h.ball, x)
	h.mon.Step(x, h.mon.Residual(r, x), l1)
	h.mon.Stall()
}

// provable returns lambda, or a larger one if rounding has left the dual bound
// too low to prove the point there. That takes an ill-conditioned basis, on which
// the norm falls so steeply that a sliver of the residual's tolerance closes the gap.
func (h *path) provable(lambda float64) float64 {
	cert := h.mon.Certificate()
	goal, speed := cert.Goal(), vec.Norm2(h.u)
	l1 := vec.Dot(h.costs, h.fit) - lambda*speed*speed
	if goal.Form != pareto.Sigma || cert.Met(0, l1) {
		return lambda
	}
	atBound := lambda + cert.Gap(0, l1)*l1/(speed*speed)
	return max(lambda, min(atBound, h.lambda, h.reaching(h.tolerated())))
}

// tolerated returns a residual that meets a goal of form Sigma, with half of the
// tolerance left for rounding.
func (h *path) tolerated() float64 {
	cert := h.mon.Certificate()
	return (cert.Goal().Value + cert.ResidualLimit()) / 2
}

// reaching returns the λ at which the present piece has that residual, or 0.
func (h *path) reaching(residual float64) float64 {
	rest := vec.Norm2(h.rest)
	return math.Sqrt(max(0, (residual-rest)*(residual+rest))) / vec.Norm2(h.u)
}
