package pareto

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// partialDCT is random rows of the DCT.
type partialDCT[T simd.Float] struct {
	plan    *dct.Plan[T]
	rows    []int
	scratch []T
}

func (a *partialDCT[T]) Dims() (m, n int) { return len(a.rows), len(a.scratch) }

func (a *partialDCT[T]) Apply(dst, x []T) {
	a.plan.Forward(a.scratch, x)
	for i, row := range a.rows {
		dst[i] = a.scratch[row]
	}
}

func (a *partialDCT[T]) Adjoint(dst, y []T) {
	clear(dst)
	for i, row := range a.rows {
		dst[row] = y[i]
	}
	a.plan.Inverse(dst, dst)
}

// sparseProblem measures n/32 elements of sizes from 1 to 100 by n/4 rows.
// sigma is the norm of the noise that it adds.
func sparseProblem[T simd.Float](n int, noise float64) (a *partialDCT[T], b, x []T, sigma float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	a = &partialDCT[T]{dct.NewPlan[T](n, nil), rng.Perm(n)[:n/4], make([]T, n)}
	b, x = make([]T, n/4), make([]T, n)
	for _, j := range rng.Perm(n)[:n/32] {
		x[j] = T(math.Pow(100, rng.Float64()))
	}
	a.Apply(b, x)
	for i := range b {
		b[i] += T(noise * rng.NormFloat64())
	}
	return a, b, x, noise * math.Sqrt(float64(len(b)))
}

func solve[T simd.Float](t *testing.T, want status.Status, s *Solver[T], x, b []T, sigma float64, opts Options[T],
) Result {
	t.Helper()
	result, err := s.BPDN(t.Context(), x, b, sigma, opts)
	if err != nil || result.Status != want {
		t.Fatalf("want %s, got %+v, error %v", want, result, err)
	}
	return result
}

func TestBasisPursuitRecoversTheSignal(t *testing.T) {
	a, b, want, _ := sparseProblem[float64](4096, 0)
	for _, nonNegative := range []bool{false, true} {
		x := make([]float64, len(want))
		result := solve(t, status.Converged, New(a, nil), x, b, 0, Options[float64]{NonNegative: nonNegative})
		if e := math.Sqrt(vec.SquaredDistance(x, want)); e > 1e-6*vec.Norm2(want) || result.Products > 1000 {
			t.Errorf("error %g after %d products", e, result.Products)
		}
	}
}

func TestBasisPursuitConvergesWhereNothingIsSparse(t *testing.T) {
	a, b, _, _ := sparseProblem[float64](128, 1)
	x, r := make([]float64, 128), make([]float64, len(b))
	solve(t, status.Converged, New(a, nil), x, b, 0, Options[float64]{})
	if a.Apply(r, x); math.Sqrt(vec.SquaredDistance(r, b)) > 1e-9*vec.Norm2(b) {
		t.Errorf("Ax = %v, want %v", r, b)
	}
}

func TestPrecisionsAgree(t *testing.T) {
	const n = 4096
	a64, b64, _, sigma := sparseProblem[float64](n, 0.1)
	a32, b32, _, _ := sparseProblem[float32](n, 0.1)
	want := solve(t, status.Converged, New(a64, nil), make([]float64, n), b64, sigma, Options[float64]{})
	got := solve(t, status.Converged, New(a32, nil), make([]float32, n), b32, sigma, Options[float32]{Tol: 1e-3})
	if math.Abs(got.L1/want.L1-1) > 1e-3 {
		t.Errorf("norm %g in float32, %g in float64", got.L1, want.L1)
	}
	solve(t, status.Stalled, New(a32, nil), make([]float32, n), b32, sigma, Options[float32]{Tol: 1e-12})
}

func TestWeightsByPartEqualWeightsByElement(t *testing.T) {
	const n = 3 * 1200
	a, b, _, sigma := sparseProblem[float64](n, 0.1)
	short, long := make([]float64, n), make([]float64, n)
	weights := slices.Concat(slices.Repeat([]float64{1}, n/3), slices.Repeat([]float64{2}, 2*n/3))
	s := New(a, nil)
	solve(t, status.Converged, s, short, b, sigma, Options[float64]{Weights: []float64{1, 2, 2}})
	solve(t, status.Converged, s, long, b, sigma, Options[float64]{Weights: weights})
	if e := math.Sqrt(vec.SquaredDistance(short, long)); e > 1e-5*vec.Norm2(long) {
		t.Errorf("the solutions differ by %g", e)
	}
}

func TestAHintMakesADenseStartUseful(t *testing.T) {
	const n = 4096
	a, b, _, sigma := sparseProblem[float32](n, 1)
	s, x, opts := New(a, nil), make([]float32, n), Options[float32]{Tol: 1e-3}
	want := solve(t, status.Converged, s, x, b, sigma, opts)
	for _, factor := range []float64{0.01, 1, 100} {
		a.Adjoint(x, b)
		opts.Lambda = factor * want.Lambda
		if got := solve(t, status.Converged, s, x, b, sigma, opts); math.Abs(got.L1/want.L1-1) > 2e-3 {
			t.Errorf("with %g times the hint, the norm is %g, want %g", factor, got.L1, want.L1)
		}
	}
}

func TestNeitherTheTeamNorAnEarlierSolveChangesTheResult(t *testing.T) {
	const n = 1 << 17
	team := par.New(0)
	defer team.Close()
	a, b, _, sigma := sparseProblem[float32](n, 0.1)
	alone, together, opts := make([]float32, n), make([]float32, n), Options[float32]{MaxIter: 10}
	want := solve(t, status.IterationLimit, New(a, nil), alone, b, sigma, opts)
	used := New(a, team)
	if _, err := used.BPDN(t.Context(), slices.Repeat([]float32{float32(math.Inf(1))}, n), b, sigma, opts); err == nil {
		t.Error("an infinite start gave no error")
	}
	got := solve(t, status.IterationLimit, used, together, b, sigma, opts)
	if got != want || !slices.Equal(alone, together) {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestIterationsAllocateNothing(t *testing.T) {
	const n = 4096
	a, b, _, sigma := sparseProblem[float32](n, 0.1)
	s, x := New(a, nil), make([]float32, n)
	allocations := func(iterations int) float64 {
		return testing.AllocsPerRun(3, func() {
			clear(x)
			solve(t, status.IterationLimit, s, x, b, sigma,
				Options[float32]{MaxIter: iterations, Progress: func(Progress[float32]) {}})
		})
	}
	if few, many := allocations(1), allocations(40); many > few {
		t.Errorf("%v allocations in 1 iteration, %v in 40", few, many)
	}
}

// stacked is a diagonal matrix on top of rows of zeros.
type stacked []float64

func (a stacked) Dims() (m, n int) { return 2 * len(a), len(a) }

func (a stacked) Apply(dst, x []float64) {
	clear(dst)
	a.Adjoint(dst[:len(a)], x)
}

func (a stacked) Adjoint(dst, y []float64) {
	for i, v := range a {
		dst[i] = v * y[i]
	}
}

func TestTallProblemsOnEitherSideOfTheLeastResidual(t *testing.T) {
	const n = 1000
	a, b := make(stacked, n), slices.Repeat([]float64{1}, 2*n)
	for i := range a {
		a[i] = 1 + float64(i)/100
	}
	for _, outside := range []float64{1, 1e-3, 1e-7} {
		copy(b[n:], slices.Repeat([]float64{outside}, n))
		least := outside * math.Sqrt(n)
		for sigma, want := range map[float64]status.Status{0: status.Infeasible,
			0.9 * least: status.Infeasible, 1.0001 * least: status.Converged} {
			solve(t, want, New[float64](a, nil), make([]float64, n), b, sigma, Options[float64]{MaxIter: 3000})
		}
	}
}

// crop keeps the first elements, which costs next to nothing.
type crop struct{ m, n int }

func (a crop) Dims() (m, n int)         { return a.m, a.n }
func (a crop) Apply(dst, x []float32)   { copy(dst, x) }
func (a crop) Adjoint(dst, y []float32) { clear(dst[copy(dst, y):]) }

// BenchmarkVectorWork times an iteration at 512×512 without its transforms.
func BenchmarkVectorWork(bench *testing.B) {
	const n = 512 * 512
	_, b, x, sigma := sparseProblem[float32](n, 1)
	a := crop{len(b), n}
	d := newDescent(New[float32](a, nil),
		NewMonitor(context.Background(), a, b, Goal{Lambda, sigma / 256}, Options[float32]{}), x)
	for bench.Loop() {
		d.iterate()
	}
}

func TestASharpenedBoundIsStillABound(t *testing.T) {
	const n = 4096
	a, b, _, sigma := sparseProblem[float64](n, 1)
	s := New(a, nil)
	best := solve(t, status.Converged, s, make([]float64, n), b, sigma, Options[float64]{}).L1
	got := solve(t, status.Converged, s, make([]float64, n), b, sigma, Options[float64]{Tol: 0.3, GapTol: 0.02})
	if got.Products < 2*got.Iterations+3 {
		t.Errorf("%d products in %d iterations leave none for sharpening", got.Products, got.Iterations)
	}
	if bound := got.L1 * (1 - got.Gap); got.Gap == 0 || bound > best {
		t.Errorf("gap %g implies the bound %g, but the optimum is %g", got.Gap, bound, best)
	}
}
