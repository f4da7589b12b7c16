package solver_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/solver"
)

func TestScalingOnlyScalesX(t *testing.T) {
	p, sigma := noisy(1)
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		want := p.solve(t, solver.Converged, solver.BPDN, sigma, opts)
		for _, s := range []struct{ a, b float64 }{{1, 1e-8}, {1, 1e8}, {1e-4, 1}, {1e4, 1}, {1e-30, 1e40}, {1e30, 1e-40}} {
			scaled := problem{new(mat.Dense), floats.ScaleTo(make([]float64, len(p.b)), s.b, p.b)}
			scaled.a.Scale(s.a, p.a)
			results := []solver.Result{
				scaled.solve(t, solver.Converged, solver.BPDN, sigma*s.b, opts),
				scaled.solve(t, solver.Converged, solver.Lasso, want.L1*s.b/s.a, opts),
			}
			if opts.Method == solver.Tuned {
				results = append(results, scaled.solve(t, solver.Converged, solver.Penalised, want.Lambda*s.a*s.b, opts))
			}
			near(t, "products", float64(results[0].Products), float64(want.Products), 0.05*float64(want.Products))
			for _, got := range results {
				floats.Scale(s.a/s.b, got.X)
				nearVector(t, got.X, want.X, 1e-5)
			}
		}
	})
}

func TestConvergedKeepsTheDocumentedTolerances(t *testing.T) {
	p, noise := noisy(3)
	normB := floats.Norm(p.b, 2)
	for _, sigma := range []float64{0, 1e-7 * normB, 1e-4 * normB, noise, 0.999 * normB} {
		best := p.solve(t, solver.Converged, solver.BPDN, sigma, solver.Options{}).L1
		for _, tol := range []float64{0.3, 1e-2, 1e-5, 1e-9} {
			got := p.solve(t, solver.Converged, solver.BPDN, sigma, solver.Options{Tol: tol})
			if r := floats.Norm(p.residual(got.X), 2); r > sigma+tol*max(sigma, normB/1000) {
				t.Errorf("σ %g, Tol %g: residual %g", sigma, tol, r)
			}
			if got.Gap > tol || got.L1*(1-got.Gap) > best*(1+2e-3) {
				t.Errorf("σ %g, Tol %g: norm %g with gap %g, optimum %g", sigma, tol, got.L1, got.Gap, best)
			}
		}
	}
}

func TestSigmaBelowTheLeastSquaresResidualIsInfeasible(t *testing.T) {
	rng := newRand(1)
	for name, a := range map[string]*mat.Dense{
		"tall": gaussian(rng, 40, 10), "rank-deficient": withSpectrum(rng, 20, 50, 8, 1), "zero": mat.NewDense(3, 4, nil),
	} {
		m, _ := a.Dims()
		p := problem{a, gaussian(rng, 1, m).RawRowView(0)}
		least := p.leastResidual(t)
		eachMethod(t, func(t *testing.T, opts solver.Options) {
			for _, share := range []float64{0, 0.5, 0.999} {
				got := p.solve(t, solver.Infeasible, solver.BPDN, share*least, opts)
				near(t, name+" residual", got.Residual, least, 2e-6*least)
			}
			p.solve(t, solver.Converged, solver.BPDN, 1.001*least, opts)
		})
	}
}

func (p problem) leastResidual(t *testing.T) float64 {
	var svd mat.SVD
	if !svd.Factorize(p.a, mat.SVDThin) {
		t.Fatal("no SVD")
	}
	if svd.Rank(1e-12) == 0 {
		return floats.Norm(p.b, 2)
	}
	var x mat.VecDense
	svd.SolveVecTo(&x, mat.NewVecDense(len(p.b), p.b), svd.Rank(1e-12))
	return floats.Norm(p.residual(x.RawVector().Data), 2)
}

func TestInfeasibleIsFoundForAnyMatrix(t *testing.T) {
	for kind, matrix := range matrixKinds {
		for seed := range *trials {
			t.Run(fmt.Sprint(kind, "/", seed), func(t *testing.T) {
				rng := newRand(seed)
				n := 1 + rng.IntN(15)
				p := problem{matrix(rng, 40, n), gaussian(rng, 1, 40).RawRowView(0)}
				p.solve(t, solver.Infeasible, solver.BPDN, rng.Float64()*0.99*p.leastResidual(t), randomOptions(rng, n))
			})
		}
	}
}

func TestSignsCanMakeAProblemInfeasible(t *testing.T) {
	p := problem{mat.NewDense(2, 3, []float64{3, 0, 3, 0, 2, 4}), []float64{-3, -4}}
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		opts.NonNegative = true
		near(t, "the norm", p.solve(t, solver.Infeasible, solver.BPDN, 1, opts).L1, 0, 0)
	})
}

func TestTrivialProblemsGiveZero(t *testing.T) {
	p, _ := noisy(1)
	zero := problem{p.a, make([]float64, len(p.b))}
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		for _, opts.Start = range [][]float64{nil, slices.Repeat([]float64{1}, 80)} {
			results := []solver.Result{
				zero.solve(t, solver.Converged, solver.BPDN, 0, opts),
				zero.solve(t, solver.Converged, solver.BPDN, 1, opts),
				zero.solve(t, solver.Converged, solver.Lasso, 1, opts),
				p.solve(t, solver.Converged, solver.BPDN, floats.Norm(p.b, 2), opts),
				p.solve(t, solver.Converged, solver.BPDN, 1e300, opts),
				p.solve(t, solver.Converged, solver.Lasso, 0, opts),
			}
			if opts.Method == solver.Tuned {
				results = append(results,
					zero.solve(t, solver.Converged, solver.Penalised, 1, opts),
					p.solve(t, solver.Converged, solver.Penalised, 1e300, opts))
			}
			for i, got := range results {
				near(t, fmt.Sprint("the norm and gap of problem ", i), got.L1+got.Gap+0*got.Lambda, 0, 1e-15)
			}
		}
	})
}

func TestTiesZerosAndDuplicateColumns(t *testing.T) {
	p := problem{mat.NewDense(3, 6, []float64{
		1, 1, 0, 0, 0, -1,
		0, 0, 1, 0, 0, 0,
		0, 0, 0, 0, 1, 0,
	}), []float64{2, 2, 0}}
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		near(t, "the norm", p.solve(t, solver.Converged, solver.BPDN, 0, opts).L1, 4, 1e-5)
		near(t, "the norm", p.solve(t, solver.Converged, solver.BPDN, math.Sqrt2, opts).L1, 2, 1e-5)
		near(t, "the residual", p.solve(t, solver.Converged, solver.Lasso, 2, opts).Residual, math.Sqrt2, 1e-5)
		near(t, "the residual", p.solve(t, solver.Converged, solver.Lasso, 100, opts).Residual, 0, 1e-8)
	})
}

func TestWarmStarts(t *testing.T) {
	p, sigma := noisy(1)
	cold := p.solve(t, solver.Converged, solver.BPDN, sigma, solver.Options{})
	again := p.solve(t, solver.Converged, solver.BPDN, sigma, solver.Options{Start: cold.X})
	if again.Products > cold.Products/3 {
		t.Errorf("%d products from the solution, %d from zero", again.Products, cold.Products)
	}
	var dense mat.VecDense
	if err := dense.SolveVec(p.a, mat.NewVecDense(len(p.b), p.b)); err != nil {
		t.Fatal(err)
	}
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		for _, opts.Start = range [][]float64{dense.RawVector().Data, slices.Repeat([]float64{-100}, 80)} {
			before := slices.Clone(opts.Start)
			nearVector(t, p.solve(t, solver.Converged, solver.BPDN, sigma, opts).X, cold.X, 1e-4)
			nearVector(t, opts.Start, before, 0)
		}
	})
}

func TestANaNFromTheOperatorIsAnError(t *testing.T) {
	rng := newRand(1)
	p, _ := planted(rng, withSpectrum(rng, 10, 20, 10, 1e6), 20)
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		opts.MaxIter = 300
		clean, err := solver.BasisPursuit(t.Context(), solver.FromMatrix(p.a), p.b, opts)
		if err != nil {
			t.Fatal(err)
		}
		for from := 1; from <= clean.Products; from += 1 + from/8*2 {
			for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
				a := &spy{Operator: solver.FromMatrix(p.a), spoilFrom: from, spoil: bad}
				if got, err := solver.BasisPursuit(t.Context(), a, p.b, opts); err == nil ||
					got.Status != "" || a.products > from+8 {
					t.Fatalf("%v in product %d: status %q, error %v after %d products", bad, from, got.Status, err, a.products)
				}
			}
		}
	})
}

func TestBadArgumentsAreNamed(t *testing.T) {
	a, b, nan := solver.FromMatrix(mat.NewDense(1, 2, []float64{1, 2})), []float64{1}, math.NaN()
	check := func(want string, open door, a solver.Operator, b []float64, value float64, opts solver.Options) {
		t.Helper()
		if _, err := open(t.Context(), a, b, value, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one about %q", err, want)
		}
	}
	var none solver.Options
	check("nil", solver.BPDN, nil, b, 0, none)
	check("0×0", solver.BPDN, solver.FromMatrix(new(mat.Dense)), nil, 0, none)
	check("b has 2 elements", solver.BPDN, a, []float64{1, 2}, 0, none)
	check("b[0] is NaN", solver.BPDN, a, []float64{nan}, 0, none)
	check("rescale", solver.BPDN, a, []float64{1e-200}, 0, none)
	check("sigma is -1", solver.BPDN, a, b, -1, none)
	check("tau is NaN", solver.Lasso, a, b, nan, none)
	check("lambda must be positive", solver.Penalised, a, b, 0, none)
	check("penalised", solver.Penalised, a, b, 1, solver.Options{Method: solver.Nesterov})
	for want, opts := range map[string]solver.Options{
		"Tol is NaN": {Tol: nan}, "GapTol": {GapTol: -1}, "MaxIter": {MaxIter: -1}, "Timeout": {Timeout: -1},
		"Lipschitz": {Lipschitz: math.Inf(1)}, "K is": {K: -1}, "unknown method": {Method: "simplex"},
		"Start has 1": {Start: b}, "Start[1]": {Start: []float64{0, nan}},
		"Weights has 1": {Weights: b}, "Weights[1] is 0": {Weights: []float64{1, 0}},
		"Weights[0] is NaN": {Weights: []float64{nan, 1}},
	} {
		check(want, solver.BPDN, a, b, 0, opts)
	}
}

func TestLimitsAreStatuses(t *testing.T) {
	p, sigma := noisy(1)
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		few, brief := opts, opts
		few.MaxIter, brief.Timeout = 3, time.Nanosecond
		// Some clocks take a while to move.
		brief.Progress = func(solver.Progress) { time.Sleep(time.Millisecond) }
		near(t, "iterations", float64(p.solve(t, solver.IterationLimit, solver.BPDN, sigma, few).Iterations), 3, 0)
		p.solve(t, solver.TimeLimit, solver.BPDN, sigma, brief)
	})
}

func TestAToleranceBelowRoundingStalls(t *testing.T) {
	p, _ := planted(newRand(1), gaussian(newRand(2), 15, 25), 2)
	floats.Scale(math.Pi, p.b)
	for _, method := range []solver.Method{solver.Tuned, solver.NestaLasso} {
		near(t, "the residual", p.solve(t, solver.Stalled, solver.BPDN, 0,
			solver.Options{Method: method, Tol: 1e-30}).Residual, 0, 1e-10)
	}
}

func TestProgressSeesEachIterateAndCanCancel(t *testing.T) {
	p, sigma := noisy(1)
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		a, calls := &spy{Operator: solver.FromMatrix(p.a)}, 0
		var last []float64
		opts.Progress = func(it solver.Progress) {
			if calls++; it.Iteration != calls || it.Products != a.products {
				t.Errorf("call %d after %d products reports %d and %d", calls, a.products, it.Iteration, it.Products)
			}
			near(t, "Residual", it.Residual, floats.Norm(p.residual(it.X), 2), 1e-10)
			near(t, "L1", it.L1, floats.Norm(it.X, 1), 1e-10)
			if last = slices.Clone(it.X); calls == 20 {
				cancel()
			}
		}
		got, err := solver.BPDN(ctx, a, p.b, sigma, opts)
		if !errors.Is(err, context.Canceled) || calls != 20 || !slices.Equal(got.X, last) {
			t.Errorf("error %v after %d calls", err, calls)
		}
	})
}

func TestATinyOperatorIsNotTakenForZero(t *testing.T) {
	p, sigma := noisy(1)
	want := p.solve(t, solver.Converged, solver.BPDN, sigma, solver.Options{}).L1
	p.a.Scale(1e-120, p.a)
	eachMethod(t, func(t *testing.T, opts solver.Options) {
		near(t, "L1", 1e-120*p.solve(t, solver.Converged, solver.BPDN, sigma, opts).L1, want, 1e-5*want)
	})
}
