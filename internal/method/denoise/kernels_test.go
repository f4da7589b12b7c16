package denoise

import (
	"fmt"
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
		if !(math.Abs(float64(got[i]-want[i])) <= tol) {
			t.Fatalf("%s: element %d is %v, want %v", name, i, got[i], want[i])
		}
	}
}

// eachKernelSet runs a test with each set of kernels as the fastest.
func eachKernelSet(t *testing.T, test func(t *testing.T, k *kernels)) {
	all := kernelSets
	defer func() { kernelSets = all }()
	for i, k := range all {
		kernelSets = all[:i+1]
		t.Run([]string{"Go", "8 lanes", "16 lanes"}[i], func(t *testing.T) { test(t, k) })
	}
}

// shapes has each side, each number of members and each way to centre.
var shapes = []Shape{
	Still,
	{Side: 8, Members: 32, Step: 9, Width: 16, Height: 8, Frames: 4, Depth: 1, Reach: 6,
		Cutoff: 80, MeanPatch: true, Taper: 0.5},
}

// wholeNumbers makes every squared distance exact, and many of them equal.
func wholeNumbers(rng *rand.Rand, n, levels int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(rng.IntN(levels))
	}
	return x
}

func TestSearchKernelsEqualSortingAllCandidates(t *testing.T) {
	const stride, area = 48, 48 * 48
	eachKernelSet(t, func(t *testing.T, _ *kernels) {
		rng := rand.New(rand.NewPCG(4, 4))
		for trial := range 60 {
			shape, planes := shapes[trial%2], wholeNumbers(rng, 4*area, 2+trial%5)
			width, height, frames := lanes*(1+rng.IntN(4)), lanes*(1+rng.IntN(4)), 1+rng.IntN(3)
			s := search{
				kernels: fastest(width / lanes), planes: planes, side: shape.Side, depth: 1 + shape.Depth,
				width: width, height: height, stride: stride, area: area,
			}
			s.begin(1 + rng.IntN(frames)*area + rng.IntN(height)*stride + rng.IntN(width))
			var places []uint32
			distance := map[uint32]int{}
			nearer := func(a, b uint32) int { return distance[a] - distance[b] }
			for frame := range frames {
				best, first := s.add(1+frame*area), len(places)
				for i := first; i < s.blocks*blockSize; i++ {
					place := s.starts[i/blockSize] + uint32(i%blockSize/lanes*stride+i%lanes)
					places = append(places, place)
					for p := range s.depth * shape.pixels() {
						y, x := p/shape.Side%shape.Side, p%shape.Side
						at := p/shape.pixels()*area + y*stride + x
						d := int(planes[int(place)+at] - planes[s.ref+at])
						distance[place] += d * d * (1 - (x+y)%2)
					}
				}
				if want := slices.MinFunc(places[first:], nearer); best != int(want) {
					t.Fatalf("trial %d: the best of frame %d is at %d, not %d", trial, frame, want, best)
				}
			}
			slices.SortStableFunc(places, nearer)
			got, want := s.nearest(shape.Members), places[:shape.Members]
			slices.Sort(got)
			if slices.Sort(want); !slices.Equal(got, want) {
				t.Fatalf("trial %d: got %v, want %v", trial, got, want)
			}
		}
	})
}

// scaledBySingularValues returns the noise of a group whose rows come in so many planes.
func scaledBySingularValues(x *mat.Dense, s Shape, planes int, level float64) *mat.Dense {
	rows := s.pixels()
	if s.MeanPatch {
		rows = 1
	}
	for top := 0; top < planes*s.pixels(); top += rows {
		part := x.Slice(top, top+rows, 0, s.Members).(*mat.Dense)
		mean := mat.Sum(part) / float64(rows*s.Members)
		part.Apply(func(_, _ int, v float64) float64 { return v - mean }, part)
	}
	var svd mat.SVD
	var u, v, noise mat.Dense
	svd.Factorize(x, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	for i, value := range values {
		r := 1 / (1 + value*value/(float64(planes)*float64(s.Cutoff)*level*level))
		values[i] *= r * r * (3 - 2*r)
	}
	noise.Product(&u, mat.NewDiagDense(s.Members, values), v.T())
	return &noise
}

// The patches lie apart in planes that are NaN between them, and the last lane is idle.
func TestFilterKernelsScaleSingularValues(t *testing.T) {
	const level, run, cell = 5, 2, lanes + 1
	eachKernelSet(t, func(t *testing.T, k *kernels) {
		rng, groups := rand.New(rand.NewPCG(5, 5)), k.entry*lanes
		for _, shape := range shapes {
			stride, pixels := shape.Members*cell, shape.pixels()
			area := groups * cell * stride
			planes := slices.Repeat([]float32{float32(math.NaN())}, run*area)
			got, batch := slices.Repeat([]float32{1}, run*area), make([]offsets, shape.Members*k.entry)
			want := slices.Clone(got)
			for g := range groups {
				pixel := func(p, m int) int { return p/pixels*area + (g*cell+p%pixels/shape.Side)*stride + m*cell + p%shape.Side }
				x := mat.NewDense(run*pixels, shape.Members, nil)
				x.Apply(func(p, m int, _ float64) float64 {
					batch[m*k.entry+g/lanes][g%lanes] = uint32(pixel(0, m))
					planes[pixel(p, m)] = float32(float64(100+p+p%shape.Side*m) + level*rng.NormFloat64())
					return float64(planes[pixel(p, m)])
				}, x)
				for i, v := range scaledBySingularValues(x, shape, run, level).RawMatrix().Data {
					if p := i / shape.Members; g < groups-1 {
						want[pixel(p, i%shape.Members)] += float32(v) * shape.weight(p%pixels/shape.Side) * shape.weight(p%shape.Side)
					}
				}
			}
			s := newShrinker(k, shape, run)
			s.use(groups - 1)
			s.addNoise(got, planes, run, stride, area, batch, level)
			requireClose(t, fmt.Sprint("side ", shape.Side), got, want, 0.02)
		}
	})
}

func TestKernelSetsDenoiseAlike(t *testing.T) {
	for _, shape := range shapes {
		var first []float32
		eachKernelSet(t, func(t *testing.T, _ *kernels) {
			_, x := scene(61, 45, 3, 10)
			for i := range x {
				x[i] = float32(int(x[i])) // so that all find the same groups
			}
			if pass(t, New(61, 45, runs[3], []Shape{shape}, nil), x, 10); first == nil {
				first = x
			}
			requireClose(t, "against Go", x, first, 0.01)
		})
	}
}
