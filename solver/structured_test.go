package solver_test

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/solver"
)

// checkStationary tests the conditions for a minimum of ½‖r‖² + λ Σ w‖x_group‖,
// given g = Aᵀr: a nonzero group has g = λw·x/‖x‖, and the others ‖g‖ ≤ λw.
func checkStationary(t *testing.T, x, g []float64, lambda float64, groupOf func(i int) int, opts solver.Options) {
	t.Helper()
	xs, gs := map[int][]float64{}, map[int][]float64{}
	for i := range x {
		if opts.NonNegative && x[i] == 0 {
			g[i] = max(g[i], 0)
		}
		xs[groupOf(i)], gs[groupOf(i)] = append(xs[groupOf(i)], x[i]), append(gs[groupOf(i)], g[i])
	}
	var used int
	for k, x := range xs {
		limit, length := lambda*weight(opts, k), floats.Norm(x, 2)
		if length <= 1e-7 {
			near(t, "an unused group's gradient", floats.Norm(gs[k], 2), 0, limit*(1+1e-4))
			continue
		}
		used++
		floats.Scale(limit/length, x)
		nearVector(t, gs[k], x, 1e-3)
	}
	if used == 0 || used == len(xs) {
		t.Errorf("%d of %d groups are in use, which tests only half of the conditions", used, len(xs))
	}
}

func TestGroupsInEveryForm(t *testing.T) {
	p, _ := noisy(1)
	groups, weights := make([]int, 80), make([]float64, 23)
	for j := range groups {
		groups[j], weights[j%23] = j*j*j%23, 1+float64(j%3)
	}
	a := solver.FromMatrix(p.a)
	for _, nonNegative := range []bool{false, true} {
		opts := solver.Options{Groups: groups, Weights: weights, NonNegative: nonNegative, Tol: 1e-10}
		want, err := solver.Penalised(t.Context(), a, p.b, 10, opts)
		if err != nil || want.Status != solver.Converged {
			t.Fatal(want.Status, err)
		}
		checkStationary(t, want.X, product(p.a.T(), p.residual(want.X)), 10, func(j int) int { return groups[j] }, opts)
		for _, opts.Method = range []solver.Method{solver.Tuned, solver.NestaLasso} {
			bySigma, _ := solver.BPDN(t.Context(), a, p.b, want.Residual, opts)
			byTau, _ := solver.Lasso(t.Context(), a, p.b, want.L1, opts)
			nearVector(t, bySigma.X, want.X, 1e-4)
			nearVector(t, byTau.X, want.X, 1e-4)
		}
	}
}

func TestJointRightHandSidesShareTheirNonzeros(t *testing.T) {
	const m, n, k = 20, 60, 5
	for _, kind := range []string{"gaussian", "uneven columns"} {
		rng := newRand(2)
		a, b := matrixKinds[kind](rng, m, n), gaussian(rng, k, m)
		result, err := solver.Penalised(t.Context(), solver.Joint(solver.FromMatrix(a), k), b.RawMatrix().Data, 8,
			solver.Options{Tol: 1e-11})
		if err != nil || result.Status != solver.Converged {
			t.Fatal(kind, result.Status, err)
		}
		var r, g mat.Dense // transposed, like b and x
		r.Mul(mat.NewDense(k, n, result.X), a.T())
		r.Sub(b, &r)
		g.Mul(&r, a)
		checkStationary(t, result.X, g.RawMatrix().Data, 8, func(i int) int { return i % n }, solver.Options{})
	}
}

// fourierRows are rows of the discrete Fourier transform of length n.
type fourierRows struct {
	n           int
	frequencies []int
}

func (a fourierRows) Dims() (m, n int) { return len(a.frequencies), a.n }

func (a fourierRows) at(i, j int) complex128 {
	return cmplx.Rect(1, -2*math.Pi*float64(a.frequencies[i]*j)/float64(a.n))
}

func (a fourierRows) Apply(dst, x []complex128) {
	clear(dst)
	for i := range dst {
		for j, v := range x {
			dst[i] += a.at(i, j) * v
		}
	}
}

func (a fourierRows) Adjoint(dst, y []complex128) {
	clear(dst)
	for j := range dst {
		for i, v := range y {
			dst[j] += cmplx.Conj(a.at(i, j)) * v
		}
	}
}

func TestComplexUnknownsAreShrunkByTheirModulus(t *testing.T) {
	const m, n = 15, 41
	rng := newRand(3)
	a, b := fourierRows{n, rng.Perm(n)[:m]}, gaussian(rng, 1, 2*m).RawRowView(0)
	if err := solver.CheckAdjoint(solver.FromComplex(a)); err != nil {
		t.Fatal(err)
	}
	result, err := solver.Penalised(t.Context(), solver.FromComplex(a), b, 4, solver.Options{Tol: 1e-11})
	if err != nil || result.Status != solver.Converged {
		t.Fatal(result.Status, err)
	}
	r, g := make([]complex128, m), make([]complex128, n)
	a.Apply(r, solver.JoinComplex(result.X))
	for i, v := range solver.JoinComplex(b) {
		r[i] = v - r[i]
	}
	a.Adjoint(g, r)
	checkStationary(t, result.X, solver.SplitComplex(g), 4, func(i int) int { return i % n }, solver.Options{})
}

func TestBadStructureIsNamed(t *testing.T) {
	a := solver.FromComplex(fourierRows{3, []int{1}})
	for want, opts := range map[string]solver.Options{
		"have no sign":            {NonNegative: true},
		"has 3 columns":           {Groups: make([]int, 6)},
		"Groups[1] is -1":         {Groups: []int{0, -1, 0}},
		"Groups[2] is 3":          {Groups: []int{0, 0, 3}},
		"has 2 groups of columns": {Groups: []int{0, 1, 1}, Weights: []float64{1, 1, 1}},
	} {
		if _, err := solver.BPDN(t.Context(), a, []float64{1, 1}, 0, opts); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	if _, err := solver.BPDN(t.Context(), solver.Joint(a, 0), nil, 0, solver.Options{}); err == nil {
		t.Error("no right-hand side gave no error")
	}
}

// padded is an operator on top of rows of zeros, which make it large at little cost.
type padded struct {
	solver.Operator
	rows int
}

func (a padded) Dims() (m, n int) {
	_, n = a.Operator.Dims()
	return a.rows, n
}

func (a padded) Apply(dst, x []float64) {
	m, _ := a.Operator.Dims()
	clear(dst)
	a.Operator.Apply(dst[:m], x)
}

func (a padded) Adjoint(dst, y []float64) {
	m, _ := a.Operator.Dims()
	a.Operator.Adjoint(dst, y[:m])
}

func TestIllConditioningIsCuredAtAnySize(t *testing.T) {
	const m, n, rows, lambda = 200, 90, 100_000, 1e-3
	rng := newRand(4)
	for name, test := range map[string]struct {
		a          *mat.Dense
		iterations int
	}{
		"column scales": {fill(m, n, func(_, j int) float64 { return rng.NormFloat64() * math.Pow(10, float64(j%7-3)) }),
			300},
		"similar columns": {withSpectrum(rng, m, n, n, 1e4), 400},
	} {
		p := problem{test.a, gaussian(rng, 1, m).RawRowView(0)}
		b := slices.Concat(p.b, make([]float64, rows-m))
		var last []float64
		opts := solver.Options{MaxIter: test.iterations, Progress: func(it solver.Progress) { last = slices.Clone(it.X) }}
		got, err := solver.Penalised(t.Context(), padded{solver.FromMatrix(p.a), rows}, b, lambda, opts)
		if err != nil || got.Status != solver.Converged || !slices.Equal(last, got.X) {
			t.Fatalf("%s: %s with gap %g after %d iterations, error %v", name, got.Status, got.Gap, got.Iterations, err)
		}
		r := p.residual(got.X)
		near(t, name+": L1", got.L1, floats.Norm(got.X, 1), 1e-12*got.L1)
		near(t, name+": the largest gradient", floats.Norm(product(p.a.T(), r), math.Inf(1)), lambda, 0.01*lambda)
	}
}
