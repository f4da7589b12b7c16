package solver_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/solver"
)

// A problem is a dense system that tests can check without the solver's help.
type problem struct {
	a *mat.Dense
	b []float64
}

func newRand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func fill(m, n int, element func(i, j int) float64) *mat.Dense {
	a := mat.NewDense(m, n, nil)
	a.Apply(func(i, j int, _ float64) float64 { return element(i, j) }, a)
	return a
}

func gaussian(rng *rand.Rand, m, n int) *mat.Dense {
	return fill(m, n, func(_, _ int) float64 { return rng.NormFloat64() })
}

// withSpectrum returns a random matrix whose singular values fall from 1 to
// about 1/condition and are zero after rank.
func withSpectrum(rng *rand.Rand, m, n, rank int, condition float64) *mat.Dense {
	right := fill(rank, n, func(i, _ int) float64 {
		return rng.NormFloat64() * math.Pow(condition, -float64(i)/float64(rank))
	})
	var a mat.Dense
	a.Mul(gaussian(rng, m, rank), right)
	return &a
}

// matrixKinds are the operators that users bring.
var matrixKinds = map[string]func(rng *rand.Rand, m, n int) *mat.Dense{
	"gaussian": gaussian,
	"mask": func(rng *rand.Rand, m, n int) *mat.Dense {
		return fill(m, n, func(_, _ int) float64 { return float64(rng.IntN(2)) })
	},
	"signs": func(rng *rand.Rand, m, n int) *mat.Dense {
		return fill(m, n, func(_, _ int) float64 { return float64(2*rng.IntN(2) - 1) })
	},
	"duplicate and zero columns": func(rng *rand.Rand, m, n int) *mat.Dense {
		a := gaussian(rng, m, n)
		return fill(m, n, func(i, j int) float64 { return a.At(i, j/2) * float64(min(j%7, 1)) })
	},
	"uneven columns": func(rng *rand.Rand, m, n int) *mat.Dense {
		return fill(m, n, func(_, j int) float64 { return rng.NormFloat64() * math.Pow(10, float64(j%5-2)) })
	},
	"rank-deficient":  func(rng *rand.Rand, m, n int) *mat.Dense { return withSpectrum(rng, m, n, (min(m, n)+1)/2, 1) },
	"ill-conditioned": func(rng *rand.Rand, m, n int) *mat.Dense { return withSpectrum(rng, m, n, min(m, n), 1e6) },
	"blur": func(_ *rand.Rand, m, n int) *mat.Dense {
		return fill(m, n, func(i, j int) float64 { return math.Exp(-math.Pow(float64(i)-float64(j*m)/float64(n), 2) / 4) })
	},
}

// planted returns the system that a random x with k positive elements solves.
// Whole numbers make ties.
func planted(rng *rand.Rand, a *mat.Dense, k int) (problem, []float64) {
	_, n := a.Dims()
	x := make([]float64, n)
	for _, j := range rng.Perm(n)[:k] {
		x[j] = float64(1 + rng.IntN(3))
	}
	return problem{a, product(a, x)}, x
}

// noisy returns a wide Gaussian system with noise, and the norm of the noise.
func noisy(seed int) (problem, float64) {
	rng := newRand(seed)
	p, _ := planted(rng, gaussian(rng, 30, 80), 5)
	noise := gaussian(rng, 1, 30).RawRowView(0)
	floats.AddScaled(p.b, 0.1, noise)
	return p, 0.1 * floats.Norm(noise, 2)
}

func product(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func (p problem) residual(x []float64) []float64 {
	r := product(p.a, x)
	return floats.SubTo(r, p.b, r)
}

// A door is one of the functions that take a parameter.
type door func(context.Context, solver.Operator, []float64, float64, solver.Options) (solver.Result, error)

// solve returns a result that has the wanted status and describes its own X.
func (p problem) solve(t *testing.T, want solver.Status, open door, value float64, opts solver.Options) solver.Result {
	t.Helper()
	a := &spy{Operator: solver.FromMatrix(p.a)}
	result, err := open(t.Context(), a, p.b, value, opts)
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != want {
		t.Fatalf("status %q, want %q: residual %g, gap %g, %d iterations",
			result.Status, want, result.Residual, result.Gap, result.Iterations)
	}
	if result.Products != a.products {
		t.Errorf("%d products reported, %d made", result.Products, a.products)
	}
	var l1 float64
	for j, v := range result.X {
		l1 += weight(opts, j) * math.Abs(v)
		if opts.NonNegative && v < 0 {
			t.Errorf("x[%d] = %g", j, v)
		}
	}
	near(t, "L1", result.L1, l1, 1e-12*l1)
	near(t, "Residual", result.Residual, floats.Norm(p.residual(result.X), 2),
		1e-13*(floats.Norm(p.b, 2)+mat.Norm(p.a, 2)*floats.Norm(result.X, 2)))
	return result
}

func weight(opts solver.Options, j int) float64 {
	if opts.Weights == nil {
		return 1
	}
	return opts.Weights[j]
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g within %.2g", what, got, want, tolerance)
	}
}

func nearVector(t *testing.T, got, want []float64, share float64) {
	t.Helper()
	near(t, "the distance from the wanted x", floats.Distance(got, want, 2), 0, share*floats.Norm(want, 2))
}

// A spy counts products, and can spoil all from a given one on.
type spy struct {
	solver.Operator
	products, spoilFrom int
	spoil               float64
}

func (s *spy) Apply(dst, x []float64)   { s.Operator.Apply(dst, x); s.count(dst) }
func (s *spy) Adjoint(dst, y []float64) { s.Operator.Adjoint(dst, y); s.count(dst) }

func (s *spy) count(dst []float64) {
	if s.products++; s.spoilFrom > 0 && s.products >= s.spoilFrom {
		dst[len(dst)/2] = s.spoil
	}
}

// eachMethod runs a test with default options for each method.
func eachMethod(t *testing.T, test func(t *testing.T, opts solver.Options)) {
	for _, method := range []solver.Method{solver.Tuned, solver.NestaLasso, solver.NestaLassoK, solver.Nesterov} {
		t.Run(string(method), func(t *testing.T) { test(t, solver.Options{Method: method}) })
	}
}
