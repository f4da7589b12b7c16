package l1ball

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

// bySorting is the textbook projection. It also returns the dual norm of v.
func bySorting[T simd.Float](v, weights []T, nonNegative bool, tau float64) (x []float64, dual float64) {
	type element struct{ size, w float64 }
	elements := make([]element, len(v))
	for i, e := range v {
		elements[i] = element{math.Abs(float64(e)), float64(weights[i*len(weights)/len(v)])}
		if nonNegative && e < 0 {
			elements[i].size = 0
		}
	}
	sorted := slices.SortedFunc(slices.Values(elements), func(a, b element) int {
		return cmp.Compare(b.size/b.w, a.size/a.w)
	})
	var sum, squares, theta float64
	for _, e := range sorted {
		sum, squares = sum+e.w*e.size, squares+e.w*e.w
		theta = max(theta, (sum-tau)/squares)
	}
	for i, e := range elements {
		x = append(x, math.Copysign(math.Dim(e.size, theta*e.w), float64(v[i])))
	}
	return x, sorted[0].size / sorted[0].w
}

func TestProjectionEqualsThatBySorting(t *testing.T) {
	t.Run("float32", testProjection[float32])
	t.Run("float64", testProjection[float64])
}

func testProjection[T simd.Float](t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	lengths := []int{3 * 1000, 3 * 7001}
	for n := 1; n < 300; n++ {
		lengths = append(lengths, n)
	}
	for _, n := range lengths {
		weights := []T{1}
		switch n % 3 {
		case 0:
			weights = []T{1, 2, 0.5}
		case 1:
			weights = vectest.Random[T](t, rng, n)
			for i, w := range weights {
				weights[i] = 0.5 + w*w
			}
		}
		for _, nonNegative := range []bool{false, true} {
			ball := New(n, weights, nonNegative)
			// One ball serves all radii, so each starts from a wrong threshold.
			for _, share := range []float64{0.01, 0.5, 0, 10, 0.1} {
				checkProjection(t, ball, vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n), weights, share*float64(n))
			}
		}
	}
}

func checkProjection[T simd.Float](t *testing.T, ball *Ball[T], got, v, weights []T, tau float64) {
	want, dual := bySorting(v, weights, ball.nonNegative, tau)
	ball.Project(got, v, tau)
	var norm float64
	for i := range got {
		vectest.Near[T](t, "an element", float64(got[i]), want[i], 30)
		norm += ball.Weight(i) * math.Abs(float64(got[i]))
	}
	vectest.Near[T](t, "Norm", ball.Norm(got), norm, 30*norm)
	vectest.Near[T](t, "DualNorm", ball.DualNorm(v), dual, dual)
}

func TestTiesAndTinyRadii(t *testing.T) {
	v, got := slices.Repeat([]float64{3, -3, 0, 3}, 10), make([]float64, 40)
	ball := New[float64](len(v), nil, false)
	ball.Project(got, v, 30)
	if want := slices.Repeat([]float64{1, -1, 0, 1}, 10); !slices.Equal(got, want) {
		t.Errorf("ties give %v", got)
	}
	for tau := 1e-20; tau < 1; tau *= 3 {
		if ball.Project(got, v, tau); ball.Norm(got) > tau*(1+1e-14) {
			t.Errorf("norm %v is outside the radius %v", ball.Norm(got), tau)
		}
	}
}

func TestNaNSurvives(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		for i := range 20 {
			v := slices.Repeat([]float64{1}, 20)
			v[i] = bad
			ball := New[float64](len(v), nil, true)
			dual := ball.DualNorm(v)
			if ball.Project(v, v, 1); dual < math.MaxFloat64 || v[i] < math.MaxFloat64 {
				t.Fatalf("%v at %d gives the dual norm %v and the element %v", bad, i, dual, v[i])
			}
		}
	}
}

func TestATeamChangesNothing(t *testing.T) {
	const n = 100_000
	team := par.New(0)
	defer team.Close()
	v := vectest.Random[float32](t, rand.New(rand.NewPCG(1, 2)), n)
	alone, together := make([]float32, n), make([]float32, n)
	New[float32](n, nil, false).Project(alone, v, 500)
	NewGrouped[float32](n, nil, nil, false, Groups{}, team).Project(together, v, 500)
	if !slices.Equal(alone, together) {
		t.Error("the projections differ")
	}
}
