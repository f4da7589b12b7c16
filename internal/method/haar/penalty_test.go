package haar

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// value is the penalty as the package's comment defines it. Mirrored along both
// axes, the image is periodic and holds each cell four times.
func value(s Shape, x []float64, level float64) (sum float64) {
	w, h := s.Width, s.Height
	fold := func(i, n int) int { i %= 2 * n; return min(i, 2*n-1-i) }
	component := func(c, i, j int) (v float64) {
		at := fold(j, h)*w + fold(i, w)
		if s.Basis == nil {
			return x[c*w*h+at]
		}
		for plane, factor := range s.Basis[c] {
			v += factor * x[plane*w*h+at]
		}
		return v
	}
	for cell := range 4 * w * h {
		xx, xy, yy := 1.0, 0.0, 1.0
		for k := range 9 * len(s.Weights) {
			c, i, j := k/9, cell%(2*w)+k%3, cell/(2*w)+k/3%3
			weight := s.Weights[c] * float64((1+k%3%2)*(1+k/3%3%2)) / 16 / (level * level)
			p, q, r, u := component(c, i, j), component(c, i+1, j), component(c, i, j+1), component(c, i+1, j+1)
			across, down, diagonal := (q+u-p-r)/2, (r+u-p-q)/2, (p+u-q-r)/2
			both := s.Diagonal * diagonal * diagonal
			xx, xy, yy = xx+weight*(across*across+both), xy+weight*across*down, yy+weight*(down*down+both)
		}
		sum += level * level / 8 * math.Log(xx*yy-xy*xy)
	}
	return sum / 4
}

func random[T simd.Float](rng *rand.Rand, n int) []T {
	x := make([]T, n)
	for i := range x {
		x[i] = T(float32(3 * rng.NormFloat64()))
	}
	return x
}

func TestKernelsFollowThePenaltysGradient(t *testing.T) {
	t.Run("float32", func(t *testing.T) { testDescend(t, single, 1e-5) })
	t.Run("float64", func(t *testing.T) { testDescend(t, double, 1e-8) })
	t.Run("plain", func(t *testing.T) { testDescend(t, plain[float64](), 1e-8) })
}

func testDescend[T simd.Float](t *testing.T, set kernels[T], tolerance float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, shape := range []Shape{
		{Width: 1, Height: 1, Weights: []float64{1}},
		{Width: 2, Height: 83, Weights: []float64{1, 0.5}},
		{Width: 531, Height: 35, Weights: []float64{1}},
		{Width: 26, Height: 5, Weights: []float64{0.2, 1, 0.7}, Basis: [][]float64{{0.6, 0, 0.8}, {0.8, 0, -0.6}, {0, 1, 0}}},
	} {
		shape.Diagonal = 0.3
		n, step := shape.Width*shape.Height*len(shape.Weights), Step{Level: 2, Size: 1.5, Momentum: 0.7}
		x, previous, dst := random[T](rng, n), random[T](rng, n), make([]T, n)
		penalty := New[T](shape, nil)
		penalty.kernels = set
		squares := penalty.Descend(dst, x, previous, step)

		g, ahead, behind, direction := make([]float64, n), make([]float64, n), make([]float64, n), random[float64](rng, n)
		const h = 1e-5
		var moved float64
		for i := range g {
			g[i] = float64(x[i]) + step.Momentum*float64(x[i]-previous[i]) - float64(dst[i])
			ahead[i], behind[i] = float64(x[i])+h*direction[i], float64(x[i])-h*direction[i]
			moved += math.Pow(float64(x[i]-previous[i]), 2)
		}
		near := func(what string, got, want float64) {
			if !(math.Abs(got-want) <= tolerance*float64(10*n)) {
				t.Errorf("%d×%d: %s is %g, want %g", shape.Width, shape.Height, what, got, want)
			}
		}
		slope := (value(shape, ahead, step.Level) - value(shape, behind, step.Level)) / (2 * h)
		near("the slope", vec.Dot(g, direction)/step.Size, slope)
		near("the squared move", squares, moved)
	}
}

func TestNeitherTheTeamNorAnEarlierStepChangesTheResult(t *testing.T) {
	team := par.New(0)
	defer team.Close()
	rng, shape := rand.New(rand.NewPCG(1, 2)), Shape{Width: 601, Height: 130, Weights: []float64{1}, Diagonal: 0.3}
	n, step := shape.Width*shape.Height, Step{Level: 2, Size: 1}
	x, alone, together, used := random[float32](rng, n), make([]float32, n), make([]float32, n), New[float32](shape, team)
	used.Descend(together, random[float32](rng, n), x, step)
	if New[float32](shape, nil).Descend(alone, x, x, step) != used.Descend(together, x, x, step) ||
		!slices.Equal(alone, together) {
		t.Error("the results differ")
	}
	if allocations := testing.AllocsPerRun(2, func() { used.Descend(together, x, x, step) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkDescend(b *testing.B) {
	const side = 512
	x, dst := random[float32](rand.New(rand.NewPCG(1, 2)), side*side), make([]float32, side*side)
	p := New[float32](Shape{Width: side, Height: side, Weights: []float64{1}, Diagonal: 0.3}, nil)
	for b.Loop() {
		p.Descend(dst, x, dst, Step{Level: 2, Size: 1})
	}
}
