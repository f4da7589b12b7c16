package rival

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A run is what a method sees of its problem. ‖A‖₂ is at most 1, so a gradient
// step of length 1 always descends.
type run struct {
	a           Operator
	b           []float64
	gram        gram
	nonNegative bool
	// published keeps the shortcuts of the paper's experiments, which do not
	// lead to the exact optimum.
	published bool
	// tol is the relative gap that will do otherwise.
	tol float64

	visitor Visitor
	// last is the latest point visited. A method returns without changing it.
	last    []float64
	stopped bool
}

// visit shows an iterate to the visitor, and reports whether to go on.
func (s *run) visit(x, r []float64) bool {
	s.last = x
	s.stopped = !s.visitor(x, r)
	return !s.stopped
}

// residual returns b − Ax in a new slice.
func (s *run) residual(x []float64) []float64 {
	r := slices.Clone(s.b)
	if vec.NormInf(x) != 0 {
		s.a.Apply(r, x)
		vec.Sub(r, s.b, r)
	}
	return r
}

// shrink applies the proximal operator of t‖·‖₁, and the sign constraint.
func (s *run) shrink(dst, x []float64, t float64) {
	vec.SoftThreshold(dst, x, t)
	if s.nonNegative {
		vec.Clamp(dst, dst, 0, math.Inf(1))
	}
}

// dualNorm is the largest gᵀx over the admissible x with ‖x‖₁ ≤ 1.
func dualNorm(g []float64, nonNegative bool) float64 {
	if nonNegative {
		return max(slices.Max(g), 0)
	}
	return vec.NormInf(g)
}

func (s *run) dualNorm(g []float64) float64 { return dualNorm(g, s.nonNegative) }

// largestCorrelation is the least λ whose solution is zero. It costs a product.
func (s *run) largestCorrelation() float64 {
	_, n := s.a.Dims()
	g := make([]float64, n)
	s.a.Adjoint(g, s.b)
	return s.dualNorm(g)
}

// intoBall sets dst to the point nearest to x with ‖dst‖₂ ≤ radius.
func intoBall(dst, x []float64, radius float64) {
	scale := 1.0
	if norm := vec.Norm2(x); norm > radius {
		scale = radius / norm
	}
	vec.Scale(dst, scale, x)
}

// geometric returns the value that lies stage/stages of the way from first to
// last on a logarithmic scale.
func geometric(first, last float64, stage, stages int) float64 {
	return last * math.Pow(first/last, float64(stages-stage)/float64(stages))
}

// A window holds the latest few values of an objective.
type window struct {
	values []float64
	pushed int
}

func newWindow(size int) *window { return &window{values: make([]float64, size)} }

func (w *window) push(v float64) {
	w.values[w.pushed%len(w.values)] = v
	w.pushed++
}

func (w *window) reset() { w.pushed = 0 }

func (w *window) held() []float64 { return w.values[:min(w.pushed, len(w.values))] }
