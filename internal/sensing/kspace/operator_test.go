package kspace

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// masks returns a mask of each pattern, all with a centre of 12 points or more a side
// where the size allows.
func masks(width, height int) map[string]Mask {
	rng := rand.New(rand.NewPCG(1, 2))
	near := func(k int) bool { return max(k, -k) <= 8 }
	all := map[string]Mask{}
	for name, keep := range map[string]func(u, v int) bool{
		"full":    func(int, int) bool { return true },
		"rows":    func(_, v int) bool { return v%3 == 0 || near(v) },
		"columns": func(u, _ int) bool { return u%3 == 0 || near(u) },
		"points":  func(u, v int) bool { return rng.IntN(4) == 0 && v != 9 || near(u) && near(v) },
	} {
		m := Mask{Width: width, Height: height}
		for i := range width * height {
			if keep(i%width-width/2, i/width-height/2) {
				m.Sampled = append(m.Sampled, i)
			}
		}
		all[name] = m
	}
	return all
}

// randomModel has random maps and samples.
func randomModel(mask Mask, coils int) *Model {
	m := &Model{Coils: coils, scale: 1, scan: &Scan{Mask: mask}, lines: mask.lines()}
	m.maps, m.values = make([]float32, 2*coils*mask.Width*mask.Height), make([]float32, 2*coils*len(mask.Sampled))
	vec.Convert(m.maps, linoptest.Random(len(m.maps), 3))
	vec.Convert(m.values, linoptest.Random(len(m.values), 4))
	return m
}

// dense returns the model's matrix by the definition of the DFT.
func dense(m *Model) *mat.Dense {
	width, height, samples := m.scan.Width, m.scan.Height, len(m.scan.Sampled)
	n := width * height
	a := mat.NewDense(2*m.Coils*samples, 2*n, nil)
	for s := range samples {
		u, v := m.scan.frequency(s)
		for i := range n {
			turns := float64(u*(i%width)%width)/float64(width) + float64(v*(i/width)%height)/float64(height)
			wave := cmplx.Rect(1/math.Sqrt(float64(n)), -2*math.Pi*turns)
			for c := range m.Coils {
				z, re, im := wave*m.mapOf(c).at(i), 2*c*samples+s, (2*c+1)*samples+s
				a.Set(re, i, real(z))
				a.Set(re, n+i, -imag(z))
				a.Set(im, i, imag(z))
				a.Set(im, n+i, real(z))
			}
		}
	}
	return a
}

func TestOperatorIsTheSampledTransformOfEachCoil(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {22, 19}, {21, 24}, {131, 3}, {2, 131}} {
		for name, mask := range masks(size[0], size[1]) {
			t.Run(fmt.Sprint(size, name), func(t *testing.T) {
				m := randomModel(mask, 2)
				a, want := NewOperator[float64](m, nil), dense(m)
				if !m.lines.whole {
					linoptest.Check(t, a, want)
					return
				}
				// The readings are in another orthonormal basis, which leaves the gradient as it is.
				linoptest.Check(t, a, nil)
				rows, n := a.Dims()
				x, y, misfit, got := linoptest.Random(n, 5), m.Readings(nil), make([]float64, rows), make([]float64, n)
				a.Apply(misfit, x)
				floats.Sub(misfit, y)
				a.Adjoint(got, misfit)

				var r, gradient mat.VecDense
				vec.Convert(y, m.values)
				r.MulVec(want, mat.NewVecDense(n, x))
				r.SubVec(&r, mat.NewVecDense(rows, y))
				gradient.MulVec(want.T(), &r)
				if !floats.EqualApprox(got, gradient.RawVector().Data, 1e-10) {
					t.Error("the gradient differs from the dense matrix's")
				}
			})
		}
	}
}

func TestOperatorInSinglePrecisionAndOnATeam(t *testing.T) {
	team := par.New(2)
	defer team.Close()
	for name, mask := range masks(70, 45) {
		m := randomModel(mask, 3)
		exact, alone, shared := NewOperator[float64](m, nil), NewOperator[float32](m, nil), NewOperator[float32](m, team)
		rows, n := exact.Dims()
		x, y, want := linoptest.Random(n, 1), make([]float64, rows), make([]float64, n)
		exact.Apply(y, x)
		exact.Adjoint(want, y)

		x32, y32, one, many := make([]float32, n), make([]float32, rows), make([]float32, n), make([]float32, n)
		vec.Convert(x32, x)
		alone.Apply(y32, x32)
		alone.Adjoint(one, y32)
		if allocations := testing.AllocsPerRun(2, func() {
			shared.Apply(y32, x32)
			shared.Adjoint(many, y32)
		}); allocations > 0 {
			t.Errorf("%s: products allocate %v times", name, allocations)
		}
		if !slices.Equal(one, many) {
			t.Errorf("%s: the result depends on the team", name)
		}
		vec.Convert(x, one)
		if d := floats.Distance(x, want, 2) / floats.Norm(want, 2); !(d < 1e-6) {
			t.Errorf("%s: float32 is off by %g", name, d)
		}
	}
}

func BenchmarkOperator(b *testing.B) {
	for _, name := range []string{"points", "rows", "columns"} {
		b.Run(name, func(b *testing.B) {
			a := NewOperator[float32](randomModel(masks(180, 230)[name], 8), nil)
			rows, n := a.Dims()
			x, y := slices.Repeat([]float32{1}, n), make([]float32, rows)
			back := make([]float32, n)
			for b.Loop() {
				a.Apply(y, x)
				a.Adjoint(back, y)
			}
		})
	}
}
