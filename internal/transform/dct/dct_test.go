package dct

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/mjibson/go-dsp/fft"
	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

type transform[T simd.Float] interface {
	Forward(dst, src []T)
	Inverse(dst, src []T)
}

// sizes holds single lines, ragged strips and tiles, every radix, and primes
// that need Bluestein's method.
var sizes = [][2]int{
	{1, 1}, {1, 9}, {70, 1}, {2, 2}, {3, 2}, {7, 5}, {8, 8}, {16, 16}, {17, 33}, {64, 48},
	{100, 75}, {131, 20}, {19, 257}, {154, 39}, {256, 128},
}

// every is the step between the lengths that are tried.
func every() int {
	if testing.Short() {
		return 17
	}
	return 1
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("large transforms")
	}
}

func noise[T simd.Float](n int, seed uint64) []T {
	rng := rand.New(rand.NewPCG(seed, uint64(n)))
	x := make([]T, n)
	for i := range x {
		x[i] = T(float32(rng.NormFloat64())) // the same values in both precisions
	}
	return x
}

// agree fails unless got is want to within a few roundings, in the 2-norm.
func agree[T simd.Float](t *testing.T, what string, got []T, want []float64, slack float64) {
	t.Helper()
	tolerance := 1e-14 * slack
	if simd.Is32[T]() {
		tolerance = 1e-6
	}
	sum := 0.0
	for i, w := range want {
		sum += (float64(got[i]) - w) * (float64(got[i]) - w)
	}
	if off := math.Sqrt(sum) / floats.Norm(want, 2); !(off <= tolerance) {
		t.Fatalf("%s, %T: relative error %.2g", what, got, off)
	}
}

// naive applies the DCT-II's definition to n elements of x, stride apart.
func naive(x []float64, n, stride int) {
	cosines, y := make([]float64, 4*n), make([]float64, n)
	for i := range cosines {
		cosines[i] = math.Cos(math.Pi*float64(i)/float64(2*n)) * math.Sqrt(2/float64(n))
	}
	for k := range n {
		for i := range n {
			y[k] += x[i*stride] * cosines[(2*i+1)*k%(4*n)]
		}
	}
	y[0] /= math.Sqrt2
	for k, v := range y {
		x[k*stride] = v
	}
}

func naive2D(width, height int) []float64 { return separable(width, height, naive) }

// separable transforms the rows and the columns of the noise of seed 1.
func separable(width, height int, along func(x []float64, n, stride int)) []float64 {
	x := noise[float64](width*height, 1)
	for row := range height {
		along(x[row*width:], width, 1)
	}
	for column := range width {
		along(x[column:], height, width)
	}
	return x
}

// checkPlan expects noise of seed 1 to become want, and to come back.
func checkPlan[T simd.Float](t *testing.T, name string, plan transform[T], want []float64) {
	t.Helper()
	x, y := noise[T](len(want), 1), slices.Repeat([]T{T(math.NaN())}, len(want))
	plan.Inverse(y, y) // leaves NaN in all scratch space
	plan.Forward(y, x)
	agree(t, name+" forward", y, want, 1)
	agree(t, name+" source", x, noise[float64](len(x), 1), 0)
	if plan.Forward(x, x); !slices.Equal(x, y) {
		t.Fatalf("%s: forward differs in place", name)
	}
	plan.Inverse(x, y)
	agree(t, name+" inverse", x, noise[float64](len(x), 1), 1)
	if plan.Inverse(y, y); !slices.Equal(x, y) {
		t.Fatalf("%s: inverse differs in place", name)
	}
}

func TestPlanMatchesDefinition(t *testing.T) {
	lengths := []int{1009, 1024, 2 * 503, 8 * 131, 33 * 35}
	for n := 1; n <= 300; n += every() {
		lengths = append(lengths, n)
	}
	for _, n := range lengths {
		want := naive2D(n, 1)
		checkPlan(t, fmt.Sprint(n), NewPlan[float64](n, nil), want)
		checkPlan(t, fmt.Sprint(n), NewPlan[float32](n, nil), want)
	}
}

func TestPlan2DMatchesDefinition(t *testing.T) {
	all := append([][2]int{{1080, 17}, {18, 1013}}, sizes...)
	if testing.Short() {
		all = all[2 : len(all)-1]
	}
	for n := 2; n <= 140; n += every() {
		all = append(all, [2]int{n, 2 + n%19}, [2]int{2 + n%19, n})
	}
	for _, size := range all {
		want := naive2D(size[0], size[1])
		checkPlan(t, fmt.Sprint(size), NewPlan2D[float64](size[0], size[1], nil), want)
		checkPlan(t, fmt.Sprint(size), NewPlan2D[float32](size[0], size[1], nil), want)
	}
}

// gonum's own error grows with the largest prime factor.
func TestLongPlanMatchesGonum(t *testing.T) {
	skipIfShort(t)
	for n, slack := range map[int]float64{262144: 1, 300 * 451: 10, 481 * 321: 100} {
		want := fourier.NewQuarterWaveFFT(n).CosSequence(nil, noise[float64](n, 1))
		floats.Scale(math.Sqrt(2/float64(n))/4, want)
		want[0] /= math.Sqrt2
		x := noise[float64](n, 1)
		NewPlan[float64](n, nil).Forward(x, x)
		agree(t, fmt.Sprint(n), x, want, slack)
		checkPlan(t, fmt.Sprint(n), NewPlan[float32](n, nil), want)
	}
}

// narrowPlan is NewPlan2D without AVX-512.
func narrowPlan[T simd.Float](width, height int) *Plan2D[T] {
	return newSeparable(width, height, nil, func(n int) lineTransform[T] {
		return realTransform(n, strip.NewBuilder[T], func(k int) complex128 { return cosineFactor(k, n) })
	})
}

func sameBitsAtBothWidths[T simd.Float](t *testing.T, width, height int) {
	t.Helper()
	wide, narrow := NewPlan2D[T](width, height, nil), narrowPlan[T](width, height)
	got, want := noise[T](width*height, 1), noise[T](width*height, 1)
	for _, inverse := range []bool{false, true} {
		wide.transform(got, got, inverse)
		narrow.transform(want, want, inverse)
		if !slices.Equal(got, want) {
			t.Fatalf("%d×%d, %T, inverse %v: AVX-512 and AVX2 differ", width, height, got, inverse)
		}
	}
}

// Machines of a cluster must agree, whether or not they have AVX-512.
func TestAVX512GivesTheBitsOfAVX2(t *testing.T) {
	if !simd.AVX512 {
		t.Skip("no AVX-512 on this machine")
	}
	for n := 2; n <= 300; n++ {
		sameBitsAtBothWidths[float32](t, n, 2+n*7%71)
		sameBitsAtBothWidths[float64](t, 2+n*7%71, n)
	}
}

// Columns of a large image take another route than those of a small one.
func TestCopiedColumnsMatchDirectOnes(t *testing.T) {
	skipIfShort(t)
	const width, height = 1100, 960
	copied := NewPlan2D[float64](width, height, nil)
	direct := narrowPlan[float32](width, height)
	if copied.directForward != nil || direct.directForward == nil {
		t.Fatal("the size no longer parts the two routes")
	}
	want := noise[float64](width*height, 1)
	copied.Forward(want, want)
	checkPlan(t, "direct", direct, want)
	copied.Inverse(want, want)
	agree(t, "copied", want, noise[float64](width*height, 1), 1)
}

func TestRibbonMatchesStrips(t *testing.T) {
	skipIfShort(t)
	for _, size := range [][2]int{{3, 40000}, {32805, 17}} {
		width, height := size[0], size[1]
		want := noise[float64](width*height, 1)
		newSeparable(width, height, nil, cosineTransform[float64]).Forward(want, want)
		plan := NewPlan2D[float64](width, height, nil)
		if plan.ribbon == nil {
			t.Fatalf("%v is not a ribbon", size)
		}
		checkPlan(t, fmt.Sprint(size), plan, want)
	}
}

func TestLongPlanMatchesDefinitionAtSomeFrequencies(t *testing.T) {
	skipIfShort(t)
	for _, n := range []int{481 * 321, 100003} {
		x, y := noise[float64](n, 1), make([]float64, n)
		NewPlan[float64](n, nil).Forward(y, x)
		for k := 1; k < n; k += n/7 + 1 {
			want := 0.0
			for i, v := range x {
				want += v * math.Cos(math.Pi*float64((2*i+1)*k%(4*n))/float64(2*n))
			}
			if want *= math.Sqrt(2 / float64(n)); !(math.Abs(y[k]-want) < 1e-13) {
				t.Errorf("n = %d: coefficient %d is %v, want %v", n, k, y[k], want)
			}
		}
	}
}

// go-dsp's own error grows with the length, away from powers of two.
func TestLongPlanMatchesGoDSP(t *testing.T) {
	skipIfShort(t)
	for n, slack := range map[int]float64{16384: 1, 10007: 1e3, 3 * 4001: 1e3, 139 * 149: 1e3} {
		x := noise[float64](n, 1)
		want := fft.FFTReal(append(slices.Clone(x), make([]float64, n)...))
		cosines := make([]float64, n)
		for k := range cosines {
			cosines[k] = real(want[k] * cmplx.Rect(math.Sqrt(2/float64(n)), -math.Pi*float64(k)/float64(2*n)))
		}
		cosines[0] /= math.Sqrt2
		NewPlan[float64](n, nil).Forward(x, x)
		agree(t, fmt.Sprint(n), x, cosines, slack)
	}
}

func TestInverseIsTheAdjoint(t *testing.T) {
	skipIfShort(t)
	for _, size := range append([][2]int{{1009, 1}, {100003, 1}, {481, 321}}, sizes...) {
		n := size[0] * size[1]
		for _, plan := range []transform[float64]{NewPlan[float64](n, nil), NewPlan2D[float64](size[0], size[1], nil)} {
			x, y, ax, ay := noise[float64](n, 1), noise[float64](n, 2), make([]float64, n), make([]float64, n)
			plan.Forward(ax, x)
			plan.Inverse(ay, y)
			if off := math.Abs(floats.Dot(ax, y)-floats.Dot(x, ay)) / math.Sqrt(float64(n)); !(off < 1e-12) {
				t.Errorf("%T %v: inner products differ by %g", plan, size, off)
			}
		}
	}
}

func checkFourier[T simd.Float](t *testing.T, width, height int) {
	t.Helper()
	n := width * height
	wantRe, wantIm := noise[float64](n, 1), noise[float64](n, 2)
	lines := func(count, next, length, stride int) {
		plan, line := fourier.NewCmplxFFT(length), make([]complex128, length)
		for j := range count {
			for i := range line {
				line[i] = complex(wantRe[j*next+i*stride], wantIm[j*next+i*stride])
			}
			for i, z := range plan.Coefficients(nil, line) {
				z /= complex(math.Sqrt(float64(length)), 0)
				wantRe[j*next+i*stride], wantIm[j*next+i*stride] = real(z), imag(z)
			}
		}
	}
	lines(height, width, width, 1)
	lines(width, 1, height, width)

	re, im, name := noise[T](n, 1), noise[T](n, 2), fmt.Sprint(width, "×", height)
	plan := NewFourier2D[T](width, height, nil)
	plan.Forward(re, im)
	agree(t, name+" forward", slices.Concat(re, im), slices.Concat(wantRe, wantIm), 1)
	plan.Inverse(re, im)
	agree(t, name+" inverse", slices.Concat(re, im), slices.Concat(noise[float64](n, 1), noise[float64](n, 2)), 1)
}

func TestFourier2DMatchesGonum(t *testing.T) {
	for _, size := range sizes {
		checkFourier[float64](t, size[0], size[1])
		checkFourier[float32](t, size[0], size[1])
	}
}

func TestHartley2DMatchesDefinition(t *testing.T) {
	cas := func(line []float64, n, stride int) {
		y := make([]float64, n)
		for k := range n {
			for i := range n {
				sin, cos := math.Sincos(2 * math.Pi * float64(i*k%n) / float64(n))
				y[k] += line[i*stride] * (cos + sin) / math.Sqrt(float64(n))
			}
		}
		for k, v := range y {
			line[k*stride] = v
		}
	}
	for _, size := range sizes {
		if size[0]*size[1] > 10000 {
			continue // the definition is slow
		}
		want := separable(size[0], size[1], cas)
		checkPlan(t, fmt.Sprint(size), NewHartley2D[float64](size[0], size[1], nil), want)
		checkPlan(t, fmt.Sprint(size), NewHartley2D[float32](size[0], size[1], nil), want)
	}
}

// allPlans returns a plan of each kind. Fourier2D's two arguments are its two parts.
func allPlans(width, height int, team *par.Team) []transform[float32] {
	return []transform[float32]{
		NewPlan[float32](width*height, team), NewPlan2D[float32](width, height, team),
		NewFourier2D[float32](width, height, team),
	}
}

func TestTeamChangesNoBitAndNothingIsAllocated(t *testing.T) {
	team := par.New(0)
	defer team.Close()
	for _, size := range append([][2]int{{5003, 1}, {2, 33000}}, sizes...) {
		n, serial := size[0]*size[1], allPlans(size[0], size[1], nil)
		for i, plan := range allPlans(size[0], size[1], team) {
			got, want := noise[float32](2*n, 1), noise[float32](2*n, 1)
			allocs := testing.AllocsPerRun(2, func() {
				plan.Forward(got[:n], got[n:])
				plan.Inverse(got[n:], got[:n])
				serial[i].Forward(want[:n], want[n:])
				serial[i].Inverse(want[n:], want[:n])
			})
			if allocs != 0 || !slices.Equal(got, want) {
				t.Errorf("%T %v: %v allocations, same result: %v", plan, size, allocs, slices.Equal(got, want))
			}
		}
	}
}

func TestWrongLengthPanics(t *testing.T) {
	for _, plan := range allPlans(16, 16, nil) {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%T took a short slice", plan)
				}
			}()
			plan.Forward(make([]float32, 256), make([]float32, 255))
		}()
	}
}
