package sensing

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

var simulated = []*Kind{DCT, Lowpass, Scrambled, HaarDCT}

// cosine is entry (k, i) of the orthonormal n-point DCT-II.
func cosine(n, k, i int) float64 {
	if k == 0 {
		return math.Sqrt(1 / float64(n))
	}
	return math.Sqrt(2/float64(n)) * math.Cos(math.Pi*float64(k*(2*i+1))/float64(2*n))
}

// naiveRow builds one row of A from the kind's definition.
func naiveRow(s Setup, k int) []float64 {
	n := s.Pixels()
	row := make([]float64, n)
	if s.Kind == DCT || s.Kind == Lowpass {
		for i := range row {
			row[i] = cosine(s.Height, k/s.Width, i/s.Width) * cosine(s.Width, k%s.Width, i%s.Width)
		}
		return row
	}
	for i, j := range seeded.New(s.Seed, seeded.Permutation).Perm(n) {
		row[j] = cosine(n, k, i)
	}
	if s.Kind == HaarDCT {
		signs := seeded.New(s.Seed, seeded.Signs)
		for j := range row {
			if signs.Uint64() >= 1<<63 {
				row[j] = -row[j]
			}
		}
		dwt.NewPlan[float64](dwt.Haar, s.Width, s.Height, nil).Inverse(row, slices.Clone(row))
	}
	return row
}

func TestOperatorsEqualTheirDenseForms(t *testing.T) {
	for _, kind := range simulated {
		for _, size := range [][2]int{{1, 1}, {1, 9}, {7, 1}, {8, 8}, {13, 11}, {12, 5}} {
			t.Run(fmt.Sprint(kind, size), func(t *testing.T) {
				s := Setup{Kind: kind, Width: size[0], Height: size[1], Seed: 3}
				drawn := s.DrawRows(s.Pixels()/3+1, 0, nil)
				repeated := append(slices.Clone(drawn), drawn[0])
				for _, rows := range [][]int32{drawn, repeated} {
					dense := mat.NewDense(len(rows), s.Pixels(), nil)
					for i, k := range rows {
						dense.SetRow(i, naiveRow(s, int(k)))
					}
					linoptest.Check(t, s.Operators([][]int32{rows}, nil)[0], dense)
				}
			})
		}
	}
}

func TestLargeOperatorsInBothPrecisions(t *testing.T) {
	team := par.New(2)
	defer team.Close()
	for _, kind := range simulated {
		s := Setup{Kind: kind, Width: 250, Height: 131}
		rows, y := s.DrawRows(2*piece+77, 0, nil), linoptest.Random(2*piece+77, 1)
		sys, err := Reduce(t.Context(), s, [][]int32{rows}, [][]float64{y}, nil)
		if err != nil {
			t.Fatal(err)
		}
		double, single := Bases[float64](sys, team)[0], Bases[float32](sys, team)[0]
		linoptest.Check(t, double, nil)

		want, got := make([]float64, s.Pixels()), make([]float64, s.Pixels())
		y32, x32 := make([]float32, len(y)), make([]float32, s.Pixels())
		vec.Convert(y32, y)
		double.Adjoint(want, y)
		single.Adjoint(x32, y32)
		if vec.Convert(got, x32); floats.Distance(got, want, math.Inf(1)) > 1e-4 {
			t.Errorf("%s: the precisions disagree", kind)
		}
		if allocs := testing.AllocsPerRun(3, func() { single.Apply(y32, x32); single.Adjoint(x32, y32) }); allocs != 0 {
			t.Errorf("%s: %v allocations in two products", kind, allocs)
		}
	}
}

func TestReduceKeepsEveryResidual(t *testing.T) {
	s := Setup{Kind: DCT, Width: 5, Height: 4}
	rows, y, x := []int32{7, 2, 7, 0, 7, 2}, linoptest.Random(6, 1), linoptest.Random(20, 2)
	sys, err := Reduce(t.Context(), s, [][]int32{rows}, [][]float64{y}, nil)
	if err != nil {
		t.Fatal(err)
	}
	ax, r := make([]float64, 6), make([]float64, 3)
	s.Operators([][]int32{rows}, nil)[0].Apply(ax, x)
	Bases[float64](sys, nil)[0].Apply(r, x)
	floats.Sub(r, sys.Channels[0].Y)
	floats.Mul(r, sys.Channels[0].Gains)
	if got, want := math.Hypot(floats.Norm(r, 2), sys.Unexplained), floats.Distance(ax, y, 2); math.Abs(got-want) > 1e-12 {
		t.Errorf("residual %v, want %v", got, want)
	}
	if sys.Redundant != 3 {
		t.Errorf("%d redundant readings, want 3", sys.Redundant)
	}
}

func TestSmallestAgreesWithSorting(t *testing.T) {
	rng, team := rand.New(rand.NewPCG(1, 1)), par.New(0)
	defer team.Close()
	for trial := range 300 {
		keys, order := make([]float32, 1+rng.IntN(200)), []int32{}
		for i := range keys {
			keys[i] = []float32{0, float32(rng.IntN(4)), 1 + rng.Float32()*1e-5,
				float32(math.Exp(10 * rng.NormFloat64()))}[rng.IntN(4)]
			order = append(order, int32(i))
		}
		slices.SortStableFunc(order, func(i, j int32) int { return cmp.Compare(keys[i], keys[j]) })
		m := 1 + rng.IntN(len(keys))
		got, want := smallest(keys, m, []*par.Team{nil, team}[trial%2]), slices.Sorted(slices.Values(order[:m]))
		if !slices.Equal(got, want) {
			t.Fatalf("the %d smallest of %v: got %v, want %v", m, keys, got, want)
		}
	}
}

func TestRowsThatMustBeDrawnAre(t *testing.T) {
	s := Setup{Kind: Lowpass, Width: 96, Height: 64}
	if got, want := s.DrawRows(4, 0, nil), []int32{0, 1, 96, 97}; !slices.Equal(got, want) {
		t.Errorf("lowpass rows %v, want %v", got, want)
	}
	lowest := s.DrawRows(250, 0, nil)
	for s.Seed = range 20 {
		s.Kind = DCT
		rows := s.DrawRows(1000, 0, nil)
		for _, row := range lowest {
			if _, found := slices.BinarySearch(rows, row); !found {
				t.Fatalf("seed %d: the low frequency %d is missing", s.Seed, row)
			}
		}
		for _, s.Kind = range []*Kind{DCT, Scrambled} {
			if rows := s.DrawRows(1, 0, nil); rows[0] != 0 {
				t.Errorf("%s: the only row is %d, not the mean", s.Kind, rows[0])
			}
		}
	}
}
