package solver_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/linop/linoptest"
	"github.com/parnes-cs/parnes/solver"
)

func TestFromMatrixTakesAnyKind(t *testing.T) {
	dense := gaussian(newRand(1), 23, 37)
	for _, a := range []mat.Matrix{dense, dense.T(), dense.Slice(2, 9, 3, 30), mat.NewDiagDense(3, []float64{1, 2, 3})} {
		linoptest.Check(t, solver.FromMatrix(a), a)
		if err := solver.CheckAdjoint(solver.FromMatrix(a)); err != nil {
			t.Error(err)
		}
	}
}

// faulty is the identity with an adjoint of the test's choice.
type faulty func(dst, y []float64)

func (faulty) Dims() (m, n int)           { return 5, 5 }
func (faulty) Apply(dst, x []float64)     { copy(dst, x) }
func (f faulty) Adjoint(dst, y []float64) { f(dst, y) }

func TestCheckAdjointFindsTheUsualMistakes(t *testing.T) {
	for want, a := range map[string]faulty{
		"not the transpose":    func(dst, y []float64) { floats.ScaleTo(dst, 1.000001, y) },
		"must overwrite":       floats.Add,
		"changes its argument": func(dst, y []float64) { copy(dst, y); clear(y) },
	} {
		if err := solver.CheckAdjoint(a); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one about %q", err, want)
		}
	}
}
