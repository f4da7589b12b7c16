package rival

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/solver"
)

// A planted is a penalised problem built around its solution, which makes x the
// solution of the other two forms as well.
type planted struct {
	a      *mat.Dense
	b, x   []float64
	lambda float64
	opts   Options
}

// plant draws a residual, then scales the columns so that the optimality
// conditions hold: |aᵢᵀr| = λwᵢ on the support, and less elsewhere.
func plant(m, n int, seed uint64, scaleA, scaleB float64, opts Options) planted {
	rng := rand.New(rand.NewPCG(seed, 7))
	p := planted{a: mat.NewDense(m, n, linoptest.Random(m*n, seed)), x: make([]float64, n), opts: opts}
	r := linoptest.Random(m, seed+100)
	floats.Scale(0.3*scaleB, r)
	p.lambda = 1.2 * floats.Norm(r, 2) * scaleA
	for i := range n {
		column := mat.Col(nil, i, p.a)
		floats.Scale(scaleA, column)
		want := p.lambda * (1.8*rng.Float64() - 0.9)
		if i < min(m, n)/5+1 {
			p.x[i] = (0.5 + rng.Float64()) * scaleB / scaleA
			if !opts.NonNegative && i%2 == 0 {
				p.x[i] = -p.x[i]
			}
			want = math.Copysign(p.lambda, p.x[i])
		} else if opts.NonNegative && i%3 == 0 {
			want = -2 * p.lambda
		}
		floats.AddScaled(column, (want*p.weight(i)-floats.Dot(column, r))/floats.Dot(r, r), r)
		p.a.SetCol(i, column)
	}
	p.b = make([]float64, m)
	solver.FromMatrix(p.a).Apply(p.b, p.x)
	floats.Add(p.b, r)
	return p
}

func (p planted) weight(i int) float64 {
	if p.opts.Weights == nil {
		return 1
	}
	return p.opts.Weights[i]
}

func (p planted) norms(x []float64) (residual, l1 float64) {
	ax := make([]float64, len(p.b))
	solver.FromMatrix(p.a).Apply(ax, x)
	for i, v := range x {
		l1 += p.weight(i) * math.Abs(v)
	}
	return floats.Distance(ax, p.b, 2), l1
}

func (p planted) goals() []pareto.Goal {
	sigma, tau := p.norms(p.x)
	return []pareto.Goal{
		{Form: pareto.Sigma, Value: sigma}, {Form: pareto.Tau, Value: tau}, {Form: pareto.Lambda, Value: p.lambda},
	}
}

func (p planted) solve(t *testing.T, m Method, goal pareto.Goal, want solver.Status) solver.Result {
	t.Helper()
	got, err := m.Solve(t.Context(), solver.FromMatrix(p.a), p.b, goal, p.opts)
	if err != nil || got.Status != want {
		t.Fatalf("%v: status %q (error %v) after %d iterations with gap %g, want %q",
			goal, got.Status, err, got.Iterations, got.Gap, want)
	}
	residual, l1 := p.norms(got.X)
	if math.Abs(residual-got.Residual) > 1e-12*floats.Norm(p.b, 2) || math.Abs(l1-got.L1) > 1e-12*l1 {
		t.Errorf("%v: reported norms %g and %g, but they are %g and %g", goal, got.Residual, got.L1, residual, l1)
	}
	if p.opts.NonNegative && slices.Min(got.X) < 0 {
		t.Errorf("%v: an entry is %g", goal, slices.Min(got.X))
	}
	return got
}

// checkOptimal holds a result to the default tolerance against the planted solution.
func (p planted) checkOptimal(t *testing.T, goal pareto.Goal, got solver.Result) {
	t.Helper()
	sigma, tau := p.norms(p.x)
	const slack = 1 + 1.01e-6
	ok := got.Residual <= sigma*slack && got.L1 <= tau*slack
	switch goal.Form {
	case pareto.Tau:
		ok = ok && got.L1 <= tau*(1+1e-12)
	case pareto.Lambda:
		ok = p.lambda*got.L1+got.Residual*got.Residual/2 <= (p.lambda*tau+sigma*sigma/2)*slack
	}
	if !ok || floats.Distance(got.X, p.x, 2) > 1e-2*floats.Norm(p.x, 2) {
		t.Errorf("%v: residual %g and ‖x‖₁ %g, want %g and %g", goal, got.Residual, got.L1, sigma, tau)
	}
}

func eachMethod(t *testing.T, test func(t *testing.T, m Method)) {
	for _, m := range Methods() {
		t.Run(m.Name, func(t *testing.T) { test(t, m) })
	}
}

func TestEveryMethodReachesThePlantedOptimumOfEveryForm(t *testing.T) {
	weights := make([]float64, 40)
	for i := range weights {
		weights[i] = 0.5 + float64(i%4)/2
	}
	duplicated := plant(15, 40, 8, 1, 1, Options{})
	duplicated.a.SetCol(38, mat.Col(nil, 39, duplicated.a))
	duplicated.a.SetCol(37, make([]float64, 15))
	problems := map[string]planted{
		"wide":         plant(20, 50, 1, 1, 1, Options{}),
		"tall":         plant(40, 12, 2, 1, 1, Options{}),
		"small A":      plant(15, 40, 3, 1e-4, 1e8, Options{}),
		"large A":      plant(15, 40, 4, 1e4, 1e-8, Options{}),
		"weights":      plant(15, 40, 5, 1, 1, Options{Weights: weights}),
		"non-negative": plant(15, 40, 6, 1, 1, Options{NonNegative: true}),
		"bad start":    plant(15, 40, 7, 1, 1, Options{Start: linoptest.Random(40, 9)}),
		"duplicates":   duplicated,
		"one by one":   plant(1, 1, 10, 1, 1, Options{}),
	}
	eachMethod(t, func(t *testing.T, m Method) {
		for name, p := range problems {
			t.Run(name, func(t *testing.T) {
				for _, goal := range p.goals() {
					p.checkOptimal(t, goal, p.solve(t, m, goal, solver.Converged))
				}
			})
		}
	})
}

func TestBasisPursuitAgreesWithSimplex(t *testing.T) {
	const rows, columns = 6, 24
	a := mat.NewDense(rows, columns, linoptest.Random(rows*columns, 3))
	p := planted{a: a, b: linoptest.Random(rows, 4)}
	var negated, both mat.Dense
	negated.Scale(-1, a)
	both.Augment(a, &negated)
	want, _, err := lp.Simplex(slices.Repeat([]float64{1}, 2*columns), &both, p.b, 1e-12, nil)
	if err != nil {
		t.Fatal(err)
	}
	eachMethod(t, func(t *testing.T, m Method) {
		got := p.solve(t, m, pareto.Goal{Form: pareto.Sigma}, solver.Converged)
		if math.Abs(got.L1/want-1) > 2e-6 || got.Residual > 1e-9*floats.Norm(p.b, 2) {
			t.Errorf("‖x‖₁ is %v with residual %g, want %v", got.L1, got.Residual, want)
		}
	})
}

func TestTheEndsOfTheParetoCurve(t *testing.T) {
	wide, tall := plant(10, 30, 1, 1, 1, Options{}), plant(30, 8, 1, 1, 1, Options{})
	var fit mat.VecDense
	if err := fit.SolveVec(tall.a, mat.NewVecDense(30, tall.b)); err != nil {
		t.Fatal(err)
	}
	least, l1 := tall.norms(fit.RawVector().Data)
	silent, blind := planted{a: wide.a, b: make([]float64, 10)}, planted{a: mat.NewDense(10, 30, nil), b: wide.b}
	eachMethod(t, func(t *testing.T, m Method) {
		zeros := []solver.Result{blind.solve(t, m, pareto.Goal{Form: pareto.Sigma}, solver.Infeasible)}
		for _, goal := range []pareto.Goal{
			{Form: pareto.Sigma, Value: 1e3}, {Form: pareto.Tau}, {Form: pareto.Lambda, Value: 1e4},
		} {
			zeros = append(zeros, wide.solve(t, m, goal, solver.Converged), silent.solve(t, m, goal, solver.Converged))
		}
		for i, got := range zeros {
			if got.L1 != 0 {
				t.Errorf("case %d: ‖x‖₁ is %v, want 0", i, got.L1)
			}
		}
		for _, got := range []solver.Result{
			tall.solve(t, m, pareto.Goal{Form: pareto.Sigma, Value: least / 2}, solver.Infeasible),
			tall.solve(t, m, pareto.Goal{Form: pareto.Tau, Value: 2 * l1}, solver.Converged),
		} {
			if math.Abs(got.Residual/least-1) > 2e-6 {
				t.Errorf("residual %v, want the least-squares %v", got.Residual, least)
			}
		}
		if got := wide.solve(t, m, pareto.Goal{Form: pareto.Tau, Value: 100}, solver.Converged); got.Residual > 1e-7 {
			t.Errorf("a slack τ leaves the residual %g", got.Residual)
		}
	})
}

func TestLimitsAreReportedAsSuch(t *testing.T) {
	eachMethod(t, func(t *testing.T, m Method) {
		for want, opts := range map[solver.Status]Options{
			solver.IterationLimit: {MaxIter: 5}, solver.TimeLimit: {Timeout: time.Nanosecond},
		} {
			p := plant(15, 40, 1, 1, 1, opts)
			for _, goal := range p.goals() {
				p.solve(t, m, goal, want)
			}
		}
		p := plant(15, 40, 1, 1, 1, Options{})
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := m.Solve(ctx, solver.FromMatrix(p.a), p.b, p.goals()[0], p.opts); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled solve returned %v", err)
		}
	})
}

func TestAToleranceBelowRoundingStalls(t *testing.T) {
	p := plant(15, 40, 1, 1, 1, Options{Tol: 1e-30})
	m, _ := Lookup("fpc-bb")
	p.solve(t, m, pareto.Goal{Form: pareto.Sigma}, solver.Stalled)
}

// A failing operator returns NaN from some product on.
type failing struct {
	Operator
	left int
}

func (f *failing) Apply(dst, x []float64) {
	f.Operator.Apply(dst, x)
	if f.left--; f.left < 0 {
		dst[0] = math.NaN()
	}
}

func TestNaNFromTheOperatorIsAnError(t *testing.T) {
	p := plant(15, 40, 1, 1, 1, Options{})
	eachMethod(t, func(t *testing.T, m Method) {
		for _, left := range []int{0, 20, 40} {
			t.Run(fmt.Sprint(left), func(t *testing.T) {
				_, err := m.Solve(t.Context(), &failing{solver.FromMatrix(p.a), left}, p.b, pareto.Goal{Form: pareto.Sigma}, p.opts)
				if !errors.Is(err, pareto.ErrNotFinite) {
					t.Errorf("got %v", err)
				}
			})
		}
	})
}

// Whatever the shape, a method ends without an error, and says "converged" only
// where it is no worse than package solver.
func TestStatusIsTruthfulOnRandomTinyProblems(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 3))
		rows, columns := 1+rng.IntN(5), 1+rng.IntN(6)
		// Small integers bring ties, zeros and dependent rows.
		whole := func(n int) []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = float64(rng.IntN(5) - 2)
			}
			return x
		}
		a, b := solver.FromMatrix(mat.NewDense(rows, columns, whole(rows*columns))), whole(rows)
		opts := Options{NonNegative: seed%2 == 0, Start: whole(columns), MaxIter: 2000}
		sigma := float64(rng.IntN(3)) * 0.7
		want, err := solver.BPDN(t.Context(), a, b, sigma, solver.Options{NonNegative: opts.NonNegative})
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range Methods() {
			got, err := m.Solve(t.Context(), a, b, pareto.Goal{Form: pareto.Sigma, Value: sigma}, opts)
			decided := got.Status == solver.Converged || got.Status == solver.Infeasible
			if err != nil || decided && got.Status != want.Status ||
				got.Status == solver.Converged && math.Abs(got.L1-want.L1) > 1e-4*want.L1 {
				t.Errorf("seed %d, %s: %+v (error %v), want %+v", seed, m.Name, got, err, want)
			}
			for _, form := range []pareto.Form{pareto.Tau, pareto.Lambda} {
				if got, err := m.Solve(t.Context(), a, b, pareto.Goal{Form: form, Value: sigma + 0.5}, opts); err != nil ||
					!finite(got.Gap+got.L1) {
					t.Errorf("seed %d, %s, %s: %+v (error %v)", seed, m.Name, form, got, err)
				}
			}
		}
	}
}
