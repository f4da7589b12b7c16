package rival

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/solver"
)

type orthonormal struct{ Operator }

func (orthonormal) OrthonormalRows() bool { return true }

// traceProblem has orthonormal rows, and a σ and a λ with one solution.
func traceProblem(t *testing.T) (a Operator, b []float64, parameters map[pareto.Form]float64) {
	const m, n = 30, 120
	var svd mat.SVD
	var v mat.Dense
	svd.Factorize(mat.NewDense(m, n, linoptest.Random(m*n, 1)), mat.SVDThinV)
	svd.VTo(&v)
	a, b = orthonormal{solver.FromMatrix(v.T())}, linoptest.Random(m, 2)
	floats.Scale(100, b)
	optimum, err := solver.BPDN(t.Context(), a, b, 30, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return a, b, map[pareto.Form]float64{pareto.Sigma: 30, pareto.Lambda: optimum.Lambda}
}

// Most methods update the residual instead of computing it.
func TestVisitedResidualsBelongToTheirPoints(t *testing.T) {
	a, b, parameters := traceProblem(t)
	eachMethod(t, func(t *testing.T, m Method) {
		ax, visits, drift := make([]float64, len(b)), 0, 0.0
		last := m.Trace(a, b, parameters[m.Form], func(x, r []float64) bool {
			a.Apply(ax, x)
			floats.Add(ax, r)
			drift = max(drift, floats.Distance(ax, b, 2))
			visits++
			return visits < 2000
		})
		a.Apply(ax, last)
		residual := floats.Distance(ax, b, 2)
		if !(drift < 1e-9) || residual > 30*1.001 || !m.SelfStopping && math.Abs(residual/30-1) > 1e-3 {
			t.Errorf("residuals drift by %g, and the last is %v after %d iterations", drift, residual, visits)
		}
	})
}

func TestIterationsDoNotAllocate(t *testing.T) {
	a, b, parameters := traceProblem(t)
	eachMethod(t, func(t *testing.T, m Method) {
		allocations := func(iterations int) float64 {
			return testing.AllocsPerRun(1, func() {
				left := iterations
				m.Trace(a, b, parameters[m.Form], func(_, _ []float64) bool {
					left--
					return left > 0
				})
			})
		}
		// FPC-AS sizes its memory to the support now and then.
		if extra := allocations(600) - allocations(200); extra > 40 {
			t.Errorf("400 more iterations allocate %v times", extra)
		}
	})
}
