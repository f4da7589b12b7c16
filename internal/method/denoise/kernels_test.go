package denoise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func normal(rng *rand.Rand, x []float32, sd float64) []float32 {
	for i := range x {
		x[i] = float32(sd * rng.NormFloat64())
	}
	return x
}

func requireClose(t *testing.T, name string, got, want []float32, tol float64) {
	t.Helper()
	for i := range want {
		bothNaN := math.IsNaN(float64(got[i])) && math.IsNaN(float64(want[i]))
		if !bothNaN && !(math.Abs(float64(got[i]-want[i])) <= tol) {
			t.Fatalf("%s: element %d is %v, want %v", name, i, got[i], want[i])
		}
	}
}

// guardedGroup returns a random group in a plane that is NaN outside it.
func guardedGroup(rng *rand.Rand, stride int) (plane []float32, at offsets) {
	plane = slices.Repeat([]float32{float32(math.NaN())}, 20*stride)
	for k := range at {
		at[k] = (1+rng.IntN(12))*stride + rng.IntN(stride-lanes+1)
		for i := range side {
			normal(rng, plane[at[k]+i*stride:][:side], 10)
		}
	}
	return plane, at
}

func TestGroupKernelsMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for stride := lanes; stride < 300; stride++ {
		plane, at := guardedGroup(rng, stride)
		var got, want stack
		energy := []float32{gather(&got, plane, stride, &at)}
		requireClose(t, "energy", energy, []float32{gatherGo(&want, plane, stride, &at)}, 0.1)
		var gotTable, wantTable table
		transpose(&gotTable, &got)
		transposeGo(&wantTable, &want)
		if math.IsNaN(float64(wantTable[0])) {
			t.Fatal("the padding leaked into the mean")
		}
		requireClose(t, "gather and transpose", gotTable[:], wantTable[:], 1e-4)

		var mix matrix
		normal(rng, mix[:], 1)
		twin := slices.Clone(plane)
		scatter(plane, stride, &at, &mix, &got)
		scatterGo(twin, stride, &at, &mix, &want)
		requireClose(t, "scatter", plane, twin, 1e-3)
		cover(plane, stride, &at)
		coverGo(twin, stride, &at)
		requireClose(t, "cover", plane, twin, 1e-3)
	}
}

func dense(x []float32) *mat.Dense {
	m := mat.NewDense(len(x)/members, members, nil)
	for i, v := range x {
		m.Set(i/members, i%members, float64(v))
	}
	return m
}

func TestMatrixKernelsMatchGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for rows := 2; rows < 300; rows += 2 {
		guarded := slices.Repeat([]float32{float32(math.NaN())}, (2*rows+3)*members)
		a := normal(rng, guarded[members:][:rows*members], 1)
		b := normal(rng, guarded[(rows+2)*members:][:rows*members], 1)
		var c, got, twin matrix
		normal(rng, c[:], 1)
		check := func(name string, want *mat.Dense) {
			if !mat.EqualApprox(dense(got[:]), want, 1e-4) || !mat.EqualApprox(dense(twin[:]), want, 1e-4) {
				t.Fatalf("%s of %d rows differs from gonum's", name, rows)
			}
		}

		product(&got, 0.5, a, b, -1, &c)
		productGo(&twin, 0.5, a, b, -1, &c)
		var want mat.Dense
		want.Mul(dense(a).T(), dense(b))
		want.Scale(0.5, &want)
		want.Sub(&want, dense(c[:]))
		check("product", &want)

		product(&got, 1, a, a, 1, &identity)
		twin = got
		if err := want.Inverse(dense(got[:])); err != nil {
			t.Fatal(err)
		}
		invert(&got)
		invertGo(&twin)
		check("inverse", &want)
	}
}

// wholeNumbers makes every squared distance exact, and many of them equal.
func wholeNumbers(rng *rand.Rand, n, levels int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(rng.IntN(levels))
	}
	return x
}

func TestSearchKernelsMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for n := 2; n < 200; n++ {
		stride := lanes + side + n
		plane := wholeNumbers(rng, 20*stride, 50)
		var got, want, least block
		for i := range least {
			least[i] = rng.Uint32()
		}
		wantLeast := least
		score(&got, &least, plane[n:], plane[stride+1:], stride, uint32(n))
		scoreGo(&want, &wantLeast, plane[n:], plane[stride+1:], stride, uint32(n))
		if got != want || least != wantLeast {
			t.Fatalf("score differs at stride %d", stride)
		}

		keys := make([]uint32, n*lanes)
		for i := range keys {
			keys[i] = rng.Uint32()<<11 | uint32(i)
		}
		sorted := slices.Sorted(slices.Values(keys))
		var best, twin [members]uint32
		smallest(&best, keys)
		smallestGo(&twin, keys)
		if best != twin || !slices.Equal(best[:], sorted[:members]) {
			t.Fatalf("smallest of %d keys: %v and %v, want %v", len(keys), best, twin, sorted[:members])
		}
		if !slices.Equal(shortlist(slices.Clone(keys), sorted[n]), shortlistGo(keys, sorted[n])) {
			t.Fatalf("shortlist of %d keys differs", len(keys))
		}
	}
}

func TestNearestEqualsSortingAllCandidates(t *testing.T) {
	const stride = 48
	rng := rand.New(rand.NewPCG(4, 4))
	var s search
	for trial := range 100 {
		plane := wholeNumbers(rng, stride*stride, 2+trial%10)
		width, height := lanes*(1+rng.IntN(4)), lanes*(1+rng.IntN(4))
		x, y := rng.IntN(width), rng.IntN(height)
		var places []uint16
		distance := map[uint16]int{}
		for i := range width * height {
			u, v := i%width, i/width
			place := uint16(v*maxWindow + u)
			places = append(places, place)
			for p := range side * side {
				at := p/side*stride + p%side
				d := int(plane[v*stride+u+at] - plane[y*stride+x+at])
				distance[place] += d * d
			}
		}
		slices.SortStableFunc(places, func(a, b uint16) int { return distance[a] - distance[b] })
		var got group
		s.nearest(&got, plane, stride, width, height, x, y)
		if !slices.Equal(got[:], places[:members]) {
			t.Fatalf("trial %d: got %v, want %v", trial, got, places[:members])
		}
	}
}

func TestNoiseEstimateEqualsScaledSingularValues(t *testing.T) {
	const stride, level = members * lanes, 5
	plane := normal(rand.New(rand.NewPCG(5, 5)), make([]float32, side*stride), level)
	s := shrinker{stacks: make([]stack, 1)}
	x := mat.NewDense(side*side, members, nil)
	pixel := func(p, k int) int { return p/side*stride + p%side + k*lanes }
	x.Apply(func(p, k int, _ float64) float64 {
		s.at[k] = k * lanes
		plane[pixel(p, k)] += float32(100 + 2*p + p%side*k)
		return float64(plane[pixel(p, k)])
	}, x)
	mean := mat.Sum(x) / (side * side * members)
	x.Apply(func(_, _ int, v float64) float64 { return v - mean }, x)

	var svd mat.SVD
	var u, v, want mat.Dense
	svd.Factorize(x, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	for i, value := range values {
		r := 1 / (1 + value*value/(cutoff*level*level))
		values[i] *= r * r * (3 - 2*r)
	}
	want.Product(&u, mat.NewDiagDense(members, values), v.T())

	noise := make([]float32, len(plane))
	s.addNoise([][]float32{noise}, [][]float32{plane}, stride, level)
	x.Apply(func(p, k int, _ float64) float64 { return float64(noise[pixel(p, k)]) }, x)
	if !mat.EqualApprox(x, &want, 0.01) {
		t.Errorf("got\n%.2f\nwant\n%.2f", mat.Formatted(x), mat.Formatted(&want))
	}
}
