// Package linoptest holds the test that every linear operator has to pass.
package linoptest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
)

const tolerance = 1e-12

// Check tests the adjoint identity, that products overwrite their destination
// and keep their argument, and A Aᵀ = I and the work in place where a offers them.
// Unless dense is nil, both products must also equal those of that matrix.
func Check(t testing.TB, a linop.Operator[float64], dense mat.Matrix) {
	t.Helper()
	m, n := a.Dims()
	x, y := Random(n, 1), Random(m, 2)
	ax, aty := product(t, a.Apply, m, x), product(t, a.Adjoint, n, y)

	scale := max(floats.Norm(ax, 2)*floats.Norm(y, 2), floats.Norm(aty, 2)*floats.Norm(x, 2))
	if left, right := floats.Dot(ax, y), floats.Dot(x, aty); !(math.Abs(left-right) <= tolerance*scale) {
		t.Errorf("⟨Ax, y⟩ = %v but ⟨x, Aᵀy⟩ = %v", left, right)
	}
	if linop.HasOrthonormalRows(a) {
		equal(t, "A Aᵀ y", product(t, a.Apply, m, aty), y)
	}
	if inPlace, ok := a.(linop.InPlace[float64]); ok {
		misfit, moved := make([]float64, m), slices.Clone(x)
		inPlace.Analyse(misfit, moved, y)
		equal(t, "A x − y in place", misfit, floats.SubTo(make([]float64, m), ax, y))
		inPlace.Synthesise(moved, y, 0.5)
		equal(t, "x − Aᵀ y/2 in place", moved, floats.AddScaledTo(make([]float64, n), x, -0.5, aty))
	}
	if dense != nil {
		var wantAx, wantAty mat.VecDense
		wantAx.MulVec(dense, mat.NewVecDense(n, x))
		wantAty.MulVec(dense.T(), mat.NewVecDense(m, y))
		equal(t, "A x", ax, wantAx.RawVector().Data)
		equal(t, "Aᵀ y", aty, wantAty.RawVector().Data)
	}
}

// Random returns n seeded standard normal numbers.
func Random(n int, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func product(t testing.TB, apply func(dst, src []float64), size int, src []float64) []float64 {
	t.Helper()
	dst, before := slices.Repeat([]float64{math.NaN()}, size), slices.Clone(src)
	apply(dst, src)
	if !slices.Equal(src, before) {
		t.Error("a product changed its argument")
	}
	return dst
}

func equal(t testing.TB, what string, got, want []float64) {
	t.Helper()
	if d := floats.Distance(got, want, 2); !(d <= tolerance*max(1, floats.Norm(want, 2))) {
		t.Errorf("%s is off by %g", what, d)
	}
}
