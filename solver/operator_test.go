package solver_test

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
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

func TestMisusedMatricesFailPlainly(t *testing.T) {
	for _, a := range []mat.Matrix{nil, (*mat.Dense)(nil), &mat.Dense{}} {
		if _, err := solver.BasisPursuit(t.Context(), solver.FromMatrix(a), []float64{1}, solver.Options{}); err == nil {
			t.Errorf("%#v is accepted", a)
		}
	}
	a, v := solver.FromMatrix(mat.NewDense(3, 3, nil)), make([]float64, 9)
	for name, misuse := range map[string]func(){
		"a short destination": func() { a.Apply(v[:2], v[3:6]) },
		"a short argument":    func() { a.Apply(v[:3], v[3:5]) },
		"a long argument":     func() { a.Adjoint(v[:3], v[3:]) },
		"one vector twice":    func() { a.Adjoint(v[:3], v[:3]) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			misuse()
		})
	}
}
