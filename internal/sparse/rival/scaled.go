package rival

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// A scaled is a problem in the units that the methods expect: ‖b‖ = 1,
// ‖A‖ ≤ 1, and the weights folded into the columns of A.
type scaled struct {
	a Operator
	b []float64
	// The operator is A·diag(columns), with columns = 1/(weights·normA).
	columns, scratch []float64
	normA, normB     float64
	orthonormal      bool
	products         int
}

func newScaled(a Operator, b, weights []float64) *scaled {
	_, n := a.Dims()
	s := &scaled{
		a: a, b: make([]float64, len(b)), columns: make([]float64, n), scratch: make([]float64, n),
		normA: 1, normB: 1, orthonormal: weights == nil && linop.HasOrthonormalRows(a),
	}
	floats.AddConst(1, s.columns)
	if weights != nil {
		floats.Div(s.columns, weights)
	}
	if norm := floats.Norm(b, 2); norm != 0 {
		s.normB = norm
	}
	vec.Scale(s.b, 1/s.normB, b)
	if !s.orthonormal {
		s.normA = s.estimateNorm()
		vec.Scale(s.columns, 1/s.normA, s.columns)
	}
	return s
}

func (s *scaled) Dims() (m, n int) { return s.a.Dims() }

func (s *scaled) Apply(dst, x []float64) {
	s.products++
	s.a.Apply(dst, floats.MulTo(s.scratch, s.columns, x))
}

func (s *scaled) Adjoint(dst, y []float64) {
	s.products++
	s.a.Adjoint(dst, y)
	floats.Mul(dst, s.columns)
}

// estimateNorm bounds the operator's norm by power iteration, with a margin for
// the iteration's approach from below. It is 1 for the zero operator.
func (s *scaled) estimateNorm() float64 {
	rng := rand.New(rand.NewPCG(1, 1))
	x, y := make([]float64, len(s.columns)), make([]float64, len(s.b))
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	for k, before := 0, 0.0; ; k++ {
		vec.Scale(x, 1/floats.Norm(x, 2), x)
		s.Apply(y, x)
		norm := floats.Norm(y, 2)
		if norm == 0 {
			return 1
		}
		// The minimum count lets a lone large singular value show itself.
		if k >= 10 && !(norm > 1.001*before) || math.IsNaN(norm) {
			return 1.05 * norm
		}
		vec.Scale(y, 1/norm, y)
		s.Adjoint(x, y)
		before = norm
	}
}

// goal converts a goal from the user's units.
func (s *scaled) goal(g pareto.Goal) pareto.Goal {
	g.Value /= s.normB
	switch g.Form {
	case pareto.Tau:
		g.Value *= s.normA
	case pareto.Lambda:
		g.Value /= s.normA
	}
	return g
}

// fromUser converts a point from the user's units, and toUser converts it back.
func (s *scaled) fromUser(x []float64) {
	floats.Div(x, s.columns)
	vec.Scale(x, 1/s.normB, x)
}

func (s *scaled) toUser(x []float64) {
	floats.Mul(x, s.columns)
	vec.Scale(x, s.normB, x)
}
