package solver_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/parnes-cs/parnes/solver"
)

var trials = flag.Int("trials", 25, "random problems of each kind in the property tests")

// randomOptions turns weights and the sign constraint on and off.
func randomOptions(rng *rand.Rand, n int) solver.Options {
	opts := solver.Options{NonNegative: rng.IntN(3) == 0}
	if rng.IntN(3) == 0 {
		for range n {
			opts.Weights = append(opts.Weights, math.Exp(rng.NormFloat64()))
		}
	}
	return opts
}

// eachProblem runs a test on consistent systems of every kind and shape.
func eachProblem(t *testing.T, test func(t *testing.T, rng *rand.Rand, p problem, x []float64, opts solver.Options)) {
	for kind, matrix := range matrixKinds {
		for seed := range *trials {
			rng := newRand(seed)
			m, n := 1+rng.IntN(30), 1+rng.IntN(60)
			p, x := planted(rng, matrix(rng, m, n), 1+rng.IntN(n))
			if floats.Norm(p.b, 2) > 0 {
				t.Run(fmt.Sprint(kind, "/", seed), func(t *testing.T) { test(t, rng, p, x, randomOptions(rng, n)) })
			}
		}
	}
}

// correlation returns the largest ±aⱼᵀr/wⱼ that the sign constraint admits, and
// xᵀAᵀr. At any point of the Pareto curve, and only there, the second is the
// first times ‖x‖₁.
func (p problem) correlation(x []float64, opts solver.Options) (top, alignment float64) {
	g := product(p.a.T(), p.residual(x))
	for j, v := range g {
		if !opts.NonNegative {
			v = math.Abs(v)
		}
		top = max(top, v/weight(opts, j))
	}
	return top, floats.Dot(g, x)
}

// The three forms describe one curve. The penalised solution is checked against
// its optimality conditions, and the other forms against that solution.
func TestOptimalityConditions(t *testing.T) {
	eachProblem(t, func(t *testing.T, rng *rand.Rand, p problem, x []float64, opts solver.Options) {
		normB := floats.Norm(p.b, 2)
		floats.AddScaled(p.b, 0.02*normB, gaussian(rng, 1, len(p.b)).RawRowView(0))
		largest, _ := p.correlation(make([]float64, len(x)), opts)
		lambda := largest * math.Pow(10, -0.1-3*rng.Float64())

		tight := opts
		tight.Tol = 1e-10
		ref := p.solve(t, solver.Converged, solver.Penalised, lambda, tight)
		top, alignment := p.correlation(ref.X, opts)
		near(t, "the largest correlation", top, lambda, 1e-3*lambda)
		near(t, "xᵀAᵀr", alignment, lambda*ref.L1, 1e-3*lambda*ref.L1)
		near(t, "Lambda", ref.Lambda, lambda, 1e-3*lambda)

		lasso := p.solve(t, solver.Converged, solver.Lasso, ref.L1, opts)
		near(t, "the Lasso's residual", lasso.Residual, ref.Residual, 1.1e-6*max(ref.Residual, normB/1000))
		near(t, "the Lasso's excess norm", max(lasso.L1, ref.L1), ref.L1, 1e-14*ref.L1)

		bpdn := p.solve(t, solver.Converged, solver.BPDN, ref.Residual, opts)
		slack := 1e-6 * max(ref.Residual, floats.Norm(p.b, 2)/1000)
		near(t, "BPDN's excess residual", max(bpdn.Residual, ref.Residual), ref.Residual, slack)
		near(t, "BPDN's norm", bpdn.L1, ref.L1, 2e-6*ref.L1+2*slack*ref.Residual/lambda)
	})
}

func TestBasisPursuitConvergesOnAnyMatrix(t *testing.T) {
	eachProblem(t, func(t *testing.T, _ *rand.Rand, p problem, x []float64, opts solver.Options) {
		result := p.solve(t, solver.Converged, solver.BPDN, 0, opts)
		near(t, "the residual", result.Residual, 0, 1e-9*floats.Norm(p.b, 2))
		var feasible float64
		for j, v := range x {
			feasible += weight(opts, j) * v
		}
		near(t, "the excess over a feasible norm", max(result.L1, feasible), feasible, 1.1e-6*feasible)
	})
}

func TestBasisPursuitAgreesWithTheSimplexMethod(t *testing.T) {
	for seed := range 4 * *trials {
		rng := newRand(seed)
		m := 1 + rng.IntN(12)
		n := m + 1 + rng.IntN(20)
		p, _ := planted(rng, gaussian(rng, m, n), n)
		opts := randomOptions(rng, n)
		parts := 2 // x = u − v with u, v ≥ 0
		if opts.NonNegative {
			parts = 1
		}
		split := fill(m, parts*n, func(i, j int) float64 { return p.a.At(i, j%n) * float64(1-2*(j/n)) })
		costs := fill(1, parts*n, func(_, j int) float64 { return weight(opts, j%n) })
		want, _, err := lp.Simplex(costs.RawRowView(0), split, p.b, 1e-10, nil)
		if err != nil {
			t.Fatal(err)
		}
		near(t, fmt.Sprint("the norm of problem ", seed), p.solve(t, solver.Converged, solver.BPDN, 0, opts).L1,
			want, 2e-6*want)
	}
}

func TestEveryMethodReachesTheSameOptimum(t *testing.T) {
	for seed := range 3 {
		p, sigma := noisy(seed)
		base := randomOptions(newRand(seed), 80)
		want := p.solve(t, solver.Converged, solver.BPDN, sigma, base)
		eachMethod(t, func(t *testing.T, opts solver.Options) {
			opts.Weights, opts.NonNegative = base.Weights, base.NonNegative
			nearVector(t, p.solve(t, solver.Converged, solver.BPDN, sigma, opts).X, want.X, 1e-4)
			nearVector(t, p.solve(t, solver.Converged, solver.Lasso, want.L1, opts).X, want.X, 1e-4)
		})
	}
}

func TestBasisPursuitRecoversASparseVector(t *testing.T) {
	rng := newRand(1)
	p, x := planted(rng, gaussian(rng, 40, 100), 5)
	// With one prox-centre, Nesterov's method is too slow to reach a residual of zero.
	for _, method := range []solver.Method{solver.Tuned, solver.NestaLasso, solver.NestaLassoK} {
		got := p.solve(t, solver.Converged, solver.BPDN, 0, solver.Options{Method: method})
		nearVector(t, got.X, x, 1e-5)
		near(t, "Lambda", got.Lambda, 0, 1e-4)
	}
}

func TestProxCentreUpdatesCutTheProducts(t *testing.T) {
	p, _ := noisy(1)
	products := func(method solver.Method, tol float64) int {
		return p.solve(t, solver.Converged, solver.Lasso, 8, solver.Options{Method: method, Tol: tol}).Products
	}
	plain := products(solver.Nesterov, 1e-9)
	for _, method := range []solver.Method{solver.NestaLasso, solver.NestaLassoK, solver.Tuned} {
		rough, fine := products(method, 1e-3), products(method, 1e-9)
		if fine >= plain {
			t.Errorf("%s takes %d products, and Nesterov's method %d", method, fine, plain)
		}
		if fine > 4*rough {
			t.Errorf("%s is not linear: %d products for three digits, %d for nine", method, rough, fine)
		}
	}
}

func TestCurveIsConvexWithTheStatedSlopes(t *testing.T) {
	p, _ := noisy(2)
	taus := floats.Span(make([]float64, 12), 0, 8)
	points, err := solver.Curve(t.Context(), solver.FromMatrix(p.a), p.b, taus, solver.Options{})
	if err != nil || len(points) != len(taus) {
		t.Fatal(len(points), err)
	}
	near(t, "φ(0)", points[0].Residual, floats.Norm(p.b, 2), 1e-12)
	near(t, "λ(0)", points[0].Lambda, mat.Norm(mat.NewVecDense(80, product(p.a.T(), p.b)), math.Inf(1)), 1e-9)
	for i, right := range points[1:] {
		left := points[i]
		chord := (right.Residual - left.Residual) / taus[1]
		if lo, hi := -left.Lambda/left.Residual, -right.Lambda/right.Residual; chord < lo-1e-3 || chord > hi+1e-3 {
			t.Errorf("chord %d has slope %g, outside [%g, %g]", i, chord, lo, hi)
		}
	}
}

// Noise in b makes the solution huge, and the rounding in its dual bound larger
// than the gap's tolerance.
func TestBasisPursuitConvergesWhereRoundingSpoilsTheBound(t *testing.T) {
	for _, seed := range []int{21, 110, 142} {
		rng := newRand(seed)
		m := 2 + rng.IntN(25)
		n := m + rng.IntN(30)
		p, _ := planted(rng, withSpectrum(rng, m, n, m, 1e8), 1+rng.IntN(n))
		floats.AddScaled(p.b, 1e-4*floats.Norm(p.b, 2), gaussian(rng, 1, m).RawRowView(0))
		near(t, "the residual", p.solve(t, solver.Converged, solver.BPDN, 0, solver.Options{}).Residual,
			0, 1e-9*floats.Norm(p.b, 2))
	}
}
