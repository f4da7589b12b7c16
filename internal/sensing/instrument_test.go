package sensing

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
)

// instrumentEntry is the weight of pixel i in row k, from the kind's definition.
func instrumentEntry(s Setup, k, i int) float64 {
	w, h, root := s.Width, s.Height, math.Sqrt(float64(s.Pixels()))
	switch s.Kind {
	case Walsh:
		return float64(1-2*(bits.OnesCount(uint(k&i))%2)) / root
	case Fourier:
		f := cmplx.Rect(1/root, -2*math.Pi*(float64(k%w*(i%w))/float64(w)+float64(k/w*(i/w))/float64(h)))
		switch mirror := (h-k/w)%h*w + (w-k%w)%w; {
		case k < mirror:
			return math.Sqrt2 * real(f)
		case k > mirror:
			return math.Sqrt2 * imag(f)
		}
		return real(f)
	case Matrix:
		rows, _ := s.Matrix.Dims()
		if s.Block == 0 {
			return s.Matrix.At(k, i)
		}
		x, y, b := i%w, i/w, s.Block
		if k/rows == y/b*((w+b-1)/b)+x/b {
			return s.Matrix.At(k%rows, y%b*b+x%b)
		}
	case Pixels:
		if k == i {
			return 1
		}
	}
	return 0
}

func instrumentMatrix(s Setup, rows []int32) *mat.Dense {
	a := mat.NewDense(len(rows), s.Pixels(), nil)
	a.Apply(func(r, i int, _ float64) float64 { return instrumentEntry(s, int(rows[r]), i) }, a)
	return a
}

func TestInstrumentOperatorsEqualTheirDenseForms(t *testing.T) {
	anySize := [][2]int{{1, 1}, {1, 9}, {6, 1}, {8, 8}, {13, 11}, {12, 5}}
	for kind, sizes := range map[*Kind][][2]int{Walsh: {{1, 1}, {1, 8}, {16, 4}}, Fourier: anySize, Pixels: anySize} {
		for _, size := range sizes {
			t.Run(fmt.Sprint(kind, size), func(t *testing.T) {
				s := Setup{Kind: kind, Width: size[0], Height: size[1], Seed: 3}
				some := s.DrawRows(s.Pixels()/3+1, 0, nil)
				for _, rows := range [][]int32{some, firstRows(s.Pixels()), append(slices.Clone(some), some[0])} {
					linoptest.Check(t, s.Operators([][]int32{rows}, nil)[0], instrumentMatrix(s, rows))
				}
			})
		}
	}
}

func TestFewerRowsAreTheFirstOfMore(t *testing.T) {
	for _, kind := range []*Kind{Walsh, Fourier, Pixels} {
		s := Setup{Kind: kind, Width: 24, Height: 16, Order: Random}
		more := s.DrawRows(200, 0, nil)
		if !slices.Equal(s.DrawRows(77, 0, nil), more[:77]) || kind != Pixels && more[0] != 0 {
			t.Errorf("%s: got %v", kind, more)
		}
	}
}

func TestFourierRowsComeInPairs(t *testing.T) {
	s := Setup{Kind: Fourier, Width: 45, Height: 32}
	rows := s.DrawRows(400, 0, nil)
	for _, k := range rows[:len(rows)-1] {
		if !slices.Contains(rows, s.Mirror(k)) {
			t.Fatalf("row %d lacks its other part", k)
		}
	}
}

func testMatrices(columns int) map[string]*mat.Dense {
	gaussian := func(rows int, change func(i, j int, v float64) float64) *mat.Dense {
		a := mat.NewDense(rows, columns, linoptest.Random(rows*columns, 4))
		a.Apply(change, a)
		return a
	}
	keep := func(_, _ int, v float64) float64 { return v }
	few := gaussian(5, keep)
	return map[string]*mat.Dense{
		"wide":   gaussian(columns/2, keep),
		"square": gaussian(columns, keep),
		"tall":   gaussian(2*columns+1, keep),
		"masks": gaussian(columns/2, func(_, _ int, v float64) float64 {
			return math.Min(math.Ceil(math.Max(v, 0)), 1)
		}),
		"duplicates": gaussian(12, func(i, j int, _ float64) float64 { return few.At(i%5, j) }),
		"tiny":       gaussian(7, func(_, _ int, v float64) float64 { return 1e-100 * v }),
		"graded":     gaussian(9, func(i, j int, v float64) float64 { return few.At(0, j) + v*math.Pow(0.25, float64(i)) }),
		"last pixel": gaussian(2, func(i, j int, _ float64) float64 { return float64(i * (j / (columns - 1))) }),
		"view":       gaussian(4, keep).Grow(0, 3).(*mat.Dense).Slice(0, 4, 0, columns).(*mat.Dense),
	}
}

func TestMatrixSensingKeepsEveryResidual(t *testing.T) {
	team := par.New(2)
	defer team.Close()
	for _, s := range []Setup{
		{Width: 7, Height: 5}, {Width: 10, Height: 15, Block: 5}, {Width: 17, Height: 11, Block: 5},
	} {
		width, height := s.blockSize()
		for name, matrix := range testMatrices(width * height) {
			t.Run(fmt.Sprint(name, s.Width), func(t *testing.T) {
				s.Kind, s.Matrix = Matrix, compact.From(matrix)
				rows := s.DrawRows(s.Rows(), 0, nil)
				a := s.Operators([][]int32{rows}, team)[0]
				linoptest.Check(t, a, instrumentMatrix(s, rows))

				x, y, ax := linoptest.Random(s.Pixels(), 1), linoptest.Random(len(rows), 2), make([]float64, len(rows))
				floats.Scale(mat.Max(matrix), y)
				sys, err := Reduce(t.Context(), s, [][]int32{rows}, [][]float64{y}, team)
				if err != nil {
					t.Fatal(err)
				}
				basis, channel := Bases[float64](sys, team)[0], sys.Channels[0]
				linoptest.Check(t, basis, nil)
				r := make([]float64, len(channel.Y))
				basis.Apply(r, x)
				checkSingle(t, sys, x, r, team)
				tolerance := 1e-13
				if floats.Sub(r, channel.Y); channel.Gains != nil {
					floats.Mul(r, channel.Gains)
					tolerance += 1e-15 * math.Pow(slices.Max(channel.Gains)/slices.Min(channel.Gains), 2)
				}
				a.Apply(ax, x)
				got, want := math.Hypot(floats.Norm(r, 2), sys.Unexplained), floats.Distance(ax, y, 2)
				if math.Abs(got/want-1) > tolerance {
					t.Errorf("residual %v, want %v", got, want)
				}
				if name == "duplicates" && s.Block == 0 && sys.Redundant != 7 {
					t.Errorf("%d redundant readings, want 7", sys.Redundant)
				}
			})
		}
	}
}

func TestFactorisationsAreKeptByContent(t *testing.T) {
	data := linoptest.Random(12, 9)
	get := func(rows int) *factorisation {
		f, err := cachedFactorise(t.Context(), dense{rows, 12 / rows, data}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return f
	}
	first := get(3)
	if again, reshaped := get(3), get(2); again != first || reshaped == first {
		t.Error("the same matrix is factorised again, or another shape is not")
	}
	if data[5]++; get(3) == first {
		t.Error("a changed matrix got the old factorisation")
	}
}

// checkSingle compares the float32 basis with the float64 result want = Vᵀx.
func checkSingle(t *testing.T, sys *System, x, want []float64, team *par.Team) {
	t.Helper()
	basis := Bases[float32](sys, team)[0]
	x32, y32, got := make([]float32, len(x)), make([]float32, len(want)), make([]float64, len(want))
	vec.Convert(x32, x)
	basis.Apply(y32, x32)
	if vec.Convert(got, y32); !floats.EqualApprox(got, want, 1e-5) {
		t.Error("the precisions disagree")
	}
	if allocs := testing.AllocsPerRun(2, func() { basis.Apply(y32, x32); basis.Adjoint(x32, y32) }); allocs != 0 {
		t.Errorf("%v allocations in two products", allocs)
	}
}

func BenchmarkInstrumentProducts(b *testing.B) {
	for _, s := range []Setup{{Kind: DCT}, {Kind: Walsh}, {Kind: Fourier}, {Kind: Pixels},
		{Kind: Matrix, Block: 33, Matrix: compact.New(272, 33*33, linoptest.Random(272*33*33, 1))}} {
		b.Run(s.Kind.Name, func(b *testing.B) {
			s.Width, s.Height = 256, 256
			m := s.Pixels() / 4
			if s.Kind == Matrix {
				m = s.Rows()
			}
			sys, err := Reduce(b.Context(), s, [][]int32{s.DrawRows(m, 0, nil)}, [][]float64{make([]float64, m)}, nil)
			if err != nil {
				b.Fatal(err)
			}
			basis, x, y := Bases[float32](sys, nil)[0], make([]float32, s.Pixels()), make([]float32, m)
			for b.Loop() {
				basis.Apply(y, x)
				basis.Adjoint(x, y)
			}
		})
	}
}
