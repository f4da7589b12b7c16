package walsh

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

// dense builds one side's matrix from the definition.
func dense(side int) *mat.Dense {
	h, start := mat.NewDense(side, side, nil), 0
	for length := 1 << 20; length > 0; length /= 2 {
		if side&length == 0 {
			continue
		}
		for i := range length * length {
			sign := 1 - 2*(bits.OnesCount(uint(i/length&(i%length)))%2)
			h.Set(start+i/length, start+i%length, float64(sign)/math.Sqrt(float64(length)))
		}
		start += length
	}
	return h
}

func checkTransform[T simd.Float](t *testing.T, width, height int, x,
	want []float64, team *par.Team, tolerance float64) {
	t.Helper()
	inner, got := vectest.Guarded[T](t, x), make([]float64, len(x))
	NewPlan[T](width, height, team).Forward(inner, inner)
	vec.Convert(got, inner)
	if !floats.EqualApprox(got, want, tolerance) {
		t.Fatalf("%d×%d differs from the dense product", width, height)
	}
}

func TestTransformEqualsItsDenseForm(t *testing.T) {
	team := par.New(2)
	defer team.Close()
	sizes := [][2]int{{256, 256}, {300, 451}, {1024, 64}, {1030, 38}}
	for side := 1; side < 200; side++ {
		sizes = append(sizes, [2]int{side, 1 + side%7}, [2]int{1 + side%11, side})
	}
	for _, size := range sizes {
		width, height := size[0], size[1]
		x := linoptest.Random(width*height, 1)
		var want mat.Dense
		want.Product(dense(height), mat.NewDense(height, width, x), dense(width))
		checkTransform[float64](t, width, height, x, want.RawMatrix().Data, team, 1e-12)
		checkTransform[float32](t, width, height, x, want.RawMatrix().Data, nil, 1e-5)
	}
}

func TestKernelsEqualTheirTwins(t *testing.T) {
	for count := 1; count < 200; count++ {
		span := count + count%3
		want := linoptest.Random(8*span, 1)
		got := slices.Clone(want)
		plainPairs(want, span, count, 3)
		plainQuads(want, span, count, 2)
		pairs(got, span, count, 3)
		if quads(got, span, count, 2); !slices.Equal(got, want) {
			t.Fatalf("count %d differs", count)
		}
	}
}

// sequencies counts the sign changes of coefficient k's pattern.
func sequencies(width, height int, k int32) (u, v int) {
	pattern := make([]float64, width*height)
	pattern[k] = 1
	NewPlan[float64](width, height, nil).Inverse(pattern, pattern)
	for x := 1; x < width; x++ {
		if pattern[x] != pattern[x-1] {
			u++
		}
	}
	for y := 1; y < height; y++ {
		if pattern[y*width] != pattern[(y-1)*width] {
			v++
		}
	}
	return u, v
}

func TestOrdersFollowTheirDefinitions(t *testing.T) {
	const width, height, n = 8, 4, 32
	for name, c := range map[string]struct {
		order []int32
		key   func(k, u, v int) int
	}{
		"sequency":     {Sequency(width, height, n), func(_, u, v int) int { return v*n + u }},
		"zigzag":       {Zigzag(width, height, n), func(_, u, v int) int { return (u+v)*n + [2]int{u, v}[(u+v)%2] }},
		"cake-cutting": {CakeCutting(width, height, n), func(k, u, v int) int { return (u+1)*(v+1)*n + k }},
	} {
		last := -1
		for place, k := range c.order {
			u, v := sequencies(width, height, k)
			key := c.key(int(k), u, v)
			if key <= last {
				t.Fatalf("%s: place %d is out of order", name, place)
			}
			last = key
		}
	}
}

func TestOrdersArePermutationsAtAnySize(t *testing.T) {
	for _, order := range []func(width, height, m int) []int32{Sequency, Zigzag, CakeCutting} {
		for _, size := range [][2]int{{1, 1}, {1, 7}, {13, 1}, {12, 21}} {
			n := size[0] * size[1]
			all := order(size[0], size[1], n)
			if start := order(size[0], size[1], n/2); all[0] != 0 || !slices.Equal(start, all[:n/2]) {
				t.Errorf("%v: %v does not start %v", size, start, all)
			}
			if slices.Sort(all); len(slices.Compact(all)) != n || int(all[n-1]) != n-1 {
				t.Errorf("%v: not a permutation", size)
			}
		}
	}
	if got := Means(12, 3); !slices.Equal(got, []int32{0, 8, 24, 32}) {
		t.Errorf("means at %v", got)
	}
}

func BenchmarkForward(b *testing.B) {
	p, src, dst := NewPlan[float32](512, 512, nil), make([]float32, 512*512), make([]float32, 512*512)
	for b.Loop() {
		p.Forward(dst, src)
	}
}
