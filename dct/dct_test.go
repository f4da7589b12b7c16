package dct_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/parnes-cs/parnes/dct"
)

type plan[T float32 | float64] interface {
	Forward(dst, src []T)
	Inverse(dst, src []T)
}

// cosine is the formula of the package's documentation.
func cosine(k, j, n int) float64 {
	return math.Sqrt(float64(min(k+1, 2))/float64(n)) * math.Cos(math.Pi*float64(k)*(float64(j)+0.5)/float64(n))
}

func check[T float32 | float64](t *testing.T, p plan[T], width, height int, tolerance float64) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	x, got := make([]T, width*height), make([]T, width*height)
	for i := range x {
		x[i] = T(random.NormFloat64())
	}
	p.Forward(got, x)
	for k := range got {
		want := 0.0
		for j, v := range x {
			want += float64(v) * cosine(k%width, j%width, width) * cosine(k/width, j/width, height)
		}
		if !(math.Abs(float64(got[k])-want) <= tolerance) {
			t.Fatalf("%d×%d: coefficient %d is %v, want %v", width, height, k, got[k], want)
		}
	}
	p.Inverse(got, got)
	for i, v := range x {
		if !(math.Abs(float64(got[i]-v)) <= tolerance) {
			t.Fatalf("%d×%d: sample %d comes back as %v, want %v", width, height, i, got[i], v)
		}
	}
	if n := testing.AllocsPerRun(2, func() { p.Forward(got, x); p.Inverse(got, got) }); n != 0 {
		t.Errorf("%d×%d: %v allocations", width, height, n)
	}
}

func checkSizes[T float32 | float64](t *testing.T, tolerance float64) {
	for _, size := range [][2]int{{1, 1}, {1, 7}, {2, 1}, {16, 8}, {13, 17}, {101, 1}} {
		width, height := size[0], size[1]
		line, err := dct.NewPlan[T](width * height)
		if err != nil {
			t.Fatal(err)
		}
		check(t, line, width*height, 1, tolerance)
		image, err := dct.NewPlan2D[T](width, height)
		if err != nil {
			t.Fatal(err)
		}
		check(t, image, width, height, tolerance)
	}
}

func TestPlansFollowTheFormula(t *testing.T) {
	checkSizes[float64](t, 1e-12)
	checkSizes[float32](t, 1e-5)
}

func TestBadSizesAreErrors(t *testing.T) {
	if _, err := dct.NewPlan[float64](0); err == nil {
		t.Error("a length of 0 was accepted")
	}
	for _, size := range [][2]int{{0, 1}, {1, 0}, {-2, -2}, {1 << 16, 1 << 15}} {
		if _, err := dct.NewPlan2D[float64](size[0], size[1]); err == nil {
			t.Errorf("%v was accepted", size)
		}
	}
}
