package inverse

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/samples"
)

func reduce(t *testing.T, s sensing.Setup, rows []int32, y []float64) *sensing.System {
	t.Helper()
	sys, err := sensing.Reduce(t.Context(), s, [][]int32{rows}, [][]float64{y}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

// gradient returns Aᵀ(A x − y) by the operator as recorded, not as reduced.
func gradient(s sensing.Setup, rows []int32, x, y []float64) []float64 {
	a, r, g := s.Operators([][]int32{rows}, nil)[0], make([]float64, len(y)), make([]float64, len(x))
	a.Apply(r, x)
	a.Adjoint(g, floats.SubTo(r, r, y))
	return g
}

func TestBlendAndProjectMeetTheirOptimalityConditions(t *testing.T) {
	s := sensing.Setup{Kind: sensing.Scrambled, Width: 6, Height: 5}
	for _, rows := range [][]int32{{0, 3, 4, 9, 20}, {9, 0, 9, 4, 9, 9, 3, 0}} {
		y, start := linoptest.Random(len(rows), 1), linoptest.Random(30, 2)
		p := Raw(reduce(t, s, rows, y), nil)
		linoptest.Check(t, p, nil)
		step := make([]float64, 30)

		x := slices.Clone(start)
		before := p.Residual(x)
		p.Blend(x, 0.7)
		if floats.SubTo(step, start, x); !floats.EqualApprox(step, floats.ScaleTo(x, 0.7, gradient(s, rows, x, y)), 1e-12) {
			t.Errorf("rows %v: Blend is not stationary", rows)
		}

		for _, share := range []float64{2, 0.5, 1e-3, 0} {
			x = slices.Clone(start)
			p.Project(x, share*before)
			if got := p.Residual(x); math.Abs(got-min(1, share)*before) > 1e-10 {
				t.Errorf("rows %v: residual %v after projecting to %v", rows, got, share*before)
			}
			g := gradient(s, rows, x, y)
			floats.SubTo(step, start, x)
			cosine := floats.Dot(step, g) / floats.Norm(step, 2) / floats.Norm(g, 2)
			if share > 0 && share < 1 && cosine < 1-1e-9 {
				t.Errorf("rows %v: the step is not normal to the constraint: cosine %v", rows, cosine)
			}
		}
		if allocs := testing.AllocsPerRun(3, func() { p.Blend(x, 1); p.Project(start, 0.1) }); allocs != 0 {
			t.Errorf("%v allocations", allocs)
		}
	}
}

func TestNormaliseFindsTheImagesMeanAndContrast(t *testing.T) {
	img, err := samples.Load("text")
	if err != nil {
		t.Fatal(err)
	}
	mean, sd := stat.MeanStdDev(img.Pix, nil)
	for kind, flat := range map[*sensing.Kind]bool{sensing.DCT: false, sensing.Scrambled: true, sensing.HaarDCT: true} {
		s := sensing.Setup{Kind: kind, Width: img.Width, Height: img.Height}
		rows, y := s.DrawRows(8000, 0, nil), make([]float64, 8000)
		s.Operators([][]int32{rows}, nil)[0].Apply(y, img.Pix)
		p, units := Normalise[float32](reduce(t, s, rows, y), 0, 0, 255, nil)
		if math.Abs(units.Offsets[0]-mean) > 1 || math.Abs(units.Level*Contrast/sd-1) > 0.1 || p.Flat != flat {
			t.Errorf("%s: units %+v and flat %v for an image of %.1f ± %.1f", kind, units, p.Flat, mean, sd)
		}
	}
}

func TestMixerEqualsTheMatrixProduct(t *testing.T) {
	const n = mixBatch + mixPiece + 7
	rgb, mixer := linoptest.Random(3*n, 1), NewMixer[float64](Joint{Basis: Opponent}, n, nil)
	var want mat.Dense
	want.Mul(mat.NewDense(3, 3, slices.Concat(Opponent...)), mat.NewDense(3, n, rgb))

	x, green := slices.Clone(rgb), make([]float64, n)
	if mixer.ToComponents(x); !floats.EqualApprox(x, want.RawMatrix().Data, 1e-13) {
		t.Error("ToComponents differs from the product")
	}
	if mixer.Plane(green, x, 1); !floats.EqualApprox(green, rgb[n:2*n], 1e-13) {
		t.Error("Plane does not give green back")
	}
	if mixer.ToPlanes(x); !floats.EqualApprox(x, rgb, 1e-13) {
		t.Error("ToPlanes does not undo ToComponents")
	}
}
