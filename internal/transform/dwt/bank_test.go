package dwt

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

func TestFiltersAreThoseOfPyWavelets(t *testing.T) {
	// Wavelet(name).rec_lo[p-1], which differs for each choice of zeros.
	for name, want := range map[string]float64{
		"db2": 0.836516303738, "db4": -0.027983769417, "db7": 0.071309219267, "db10": -0.071394147166,
		"sym3": 0.459877502119, "sym4": 0.297857795605, "sym5": 0.633978963458, "sym6": 0.337929421728,
		"sym7": 0.536101917092, "sym8": 0.364441894835, "sym9": 0.617338449141, "sym10": 0.383826761067,
	} {
		filter := mustLookup(t, name)
		if low, _ := filter.taps(); math.Abs(low[filter.moments-1]-want) > 1e-11 {
			t.Errorf("%s: %v, want %v in the middle", name, low, want)
		}
	}
}

// The details vanish, borders included, while a level keeps p averages.
func TestAPolynomialImageHasOnlyCoarseCoefficients(t *testing.T) {
	const width, height = 263, 130
	x, c := make([]float64, width*height), make([]float64, width*height)
	for _, filter := range filters {
		for i := range x {
			x[i] = math.Pow((float64(i%width)/width-0.3)*(float64(i/width)/height-0.6), float64(filter.moments-1))
		}
		p := NewPlan[float64](filter, width, height, nil)
		p.SetShift(filter.moments, 5)
		p.Forward(c, x)
		if rest := vec.Norm2(c[9*filter.moments*filter.moments:]) / vec.Norm2(x); !(rest < 1e-12) {
			t.Errorf("%s: %v of the norm is in the details", filter.name, rest)
		}
	}
}

func TestShiftingTheGridEqualsShiftingTheImage(t *testing.T) {
	const side = 256
	sizes := func(name string, dx, dy int) (l1 float64) {
		x, c := make([]float64, side*side), make([]float64, side*side)
		x[(128-dy)*side+128-dx] = 1
		p := NewPlan[float64](mustLookup(t, name), side, side, nil)
		p.SetShift(dx, dy)
		p.Forward(c, x)
		return vec.Norm1(c[35*35:]) // the three finest levels, which meet no border
	}
	for _, name := range []string{"haar", "db2", "sym5"} {
		if a, b := sizes(name, 0, 0), sizes(name, 3, 6); math.Abs(a-b) > 1e-12 {
			t.Errorf("%s: the 1-norms are %v and %v", name, a, b)
		}
	}
}

// dense returns an interval's averages and then its details as rows.
func dense(v *interval) *mat.Dense {
	m := mat.NewDense(v.n, v.n, nil)
	for i := range v.n {
		var f function
		if i < v.lows() {
			f = v.lowAt(i)
		} else {
			f = v.highAt(i - v.lows())
		}
		copy(m.RawRowView(i)[f.start:], f.values)
	}
	return m
}

func checkFinestLevel[T simd.Float](t *testing.T, filter Filter, width, height int, rng *rand.Rand) {
	n, dx, dy := width*height, rng.IntN(2), rng.IntN(2)
	x, got, wide := vectest.Random[T](t, rng, n), vectest.Random[T](t, rng, n), make([]float64, n)
	vec.Convert(wide, x)
	across, down := newIntervals(filter, width, dx)[0], newIntervals(filter, height, dy)[0]
	var product mat.Dense
	product.Product(dense(down), mat.NewDense(height, width, wide), dense(across).T())
	var want []T
	w, h := across.lows(), down.lows()
	for _, band := range [][4]int{{0, h, w, width}, {h, height, 0, w}, {h, height, w, width}} {
		for j := band[0]; j < band[1]; j++ {
			for _, v := range product.RawRowView(j)[band[2]:band[3]] {
				want = append(want, T(v))
			}
		}
	}
	p := NewPlan[T](filter, width, height, nil)
	p.SetShift(dx, dy)
	p.Forward(got, x)
	same(t, fmt.Sprintf("%s %d×%d", filter.name, width, height), got[w*h:], want)
}

func TestTheFinestLevelEqualsItsMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, name := range []string{"db2", "sym3"} {
		for width := 2; width < 90; width += 1 + width/24 {
			checkFinestLevel[float32](t, mustLookup(t, name), width, 2+rng.IntN(30), rng)
			checkFinestLevel[float64](t, mustLookup(t, name), width, 2+rng.IntN(30), rng)
		}
	}
}

// checkRowKernels compares whole vectors, which assembly takes where it can, with
// single elements, which always go to the plain loops.
func checkRowKernels[T simd.Float](t *testing.T, rng *rand.Rand, n int) {
	random := func(n int) []T { return vectest.Random[T](t, rng, n) }
	terms, stride := 1+rng.IntN(9), rng.IntN(n+3)
	a, b := random(n+(terms-1)/2*stride), random(n+max(terms/2-1, 0)*stride)
	weights := [2][]T{random(terms), random(terms)}
	first, second, samples := random(n), random(n), random(2*n)
	mix(first, second, a, b, stride, &weights)
	zip(first, second, samples)
	want := make([]T, 2*n)
	for i := range n {
		mix(want[2*i:2*i+1], want[2*i+1:], a[i:], b[i:], stride, &weights)
	}
	same(t, fmt.Sprint("mix and zip of ", n), samples, want)

	even, odd := random(n), random(n)
	unzip(even, odd, samples)
	same(t, "even", even, first)
	same(t, "odd", odd, second)
}

func TestRowKernelsEqualTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for n := 1; n <= 300; n++ {
		checkRowKernels[float32](t, rng, n)
		checkRowKernels[float64](t, rng, n)
	}
}
