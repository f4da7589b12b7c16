package recover

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
)

// coinMasks returns random patterns of zeros and ones.
func coinMasks(count, pixels int) *mat.Dense {
	rng, a := rand.New(rand.NewPCG(1, 2)), mat.NewDense(count, pixels, nil)
	a.Apply(func(int, int, float64) float64 { return float64(rng.Uint32() & 1) }, a)
	return a
}

func TestManyMasksTakeAByteEachAndNeedNoFactorisation(t *testing.T) {
	const count, side, noise = 1600, 56, 200
	img, masks := crop(t, "camera", side, side), coinMasks(count, side*side)
	var file bytes.Buffer
	if err := measure.Write(&file, sense(t, img, measure.Options{
		Sensing: measure.Matrix, CompactMatrix: masks, Noise: noise,
	})); err != nil || file.Len() > count*side*side*102/100 {
		t.Fatalf("a file of %d bytes, error %v", file.Len(), err)
	}
	read := func(opts measure.ReadOptions) *measure.Measurements {
		m, err := measure.Read(bytes.NewReader(file.Bytes()), int64(file.Len()), opts)
		if err != nil {
			t.Fatal(err)
		}
		return m
	}
	plain, m := read(measure.ReadOptions{}), read(measure.ReadOptions{Compact: true})
	if plain.Version != 1 || !mat.Equal(plain.Matrix, masks) || m.Matrix != nil || !mat.Equal(m.CompactMatrix, masks) {
		t.Fatal("the masks did not come back")
	}

	m.NoiseKnown = false
	linear := score(t, img, solve(t, m, Options{Method: Linear}))
	for _, method := range iterative {
		got := solve(t, m, Options{Method: method})
		var misfit mat.VecDense
		misfit.MulVec(masks, mat.NewVecDense(side*side, got.Image.Pix))
		misfit.SubVec(&misfit, mat.NewVecDense(count, m.Y[0]))
		if want := misfit.Norm(2); math.Abs(got.Residual-want) > 1e-6*want+1e-6 {
			t.Errorf("%s: the residual is %v, said to be %v", method, want, got.Residual)
		}

		if score(t, img, got) < linear+5 || got.Noise < noise/2 || got.Noise > 2*noise || got.Warnings() != nil {
			t.Errorf("%s: noise %v, warnings %q", method, got.Noise, got.Warnings())
		}
	}
}

// speckles returns patterns of light with grains a few pixels wide, which barely see fine detail.
func speckles(count, side int) *mat.Dense {
	const reach = 3
	rng, a, wide := rand.New(rand.NewPCG(1, 2)), mat.NewDense(count, side*side, nil), side+2*reach
	field := make([]float64, wide*wide)
	for row := range count {
		for i := range field {
			field[i] = rng.NormFloat64()
		}
		for _, stride := range []int{1, wide} {
			for range 2 * reach {
				floats.Add(field[:len(field)-stride], slices.Clone(field[stride:]))
			}
		}
		for i := range side * side {
			v := field[i/side*wide+i%side]
			a.Set(row, i, v*v)
		}
	}
	return a
}

func TestANearlySingularMatrixDoesNotAmplifyTheNoise(t *testing.T) {
	const side = 20
	img := crop(t, "camera", side, side)
	img.Depth, img.Peak = imgio.Float64, 255 // an instrument's picture has no range to keep it in bounds
	matrices := map[string]*mat.Dense{"masks": coinMasks(side*side, side*side), "speckles": speckles(side*side, side)}
	for name, a := range matrices {
		m := sense(t, img, measure.Options{Sensing: measure.Matrix, Matrix: a, SNR: new(46.0)})
		linear := score(t, img, solve(t, m, Options{Method: Linear}))
		for _, method := range iterative {
			if got := score(t, img, solve(t, m, Options{Method: method})); got < linear+1 {
				t.Errorf("%s, %s: %.1f dB, and linear inversion has %.1f dB", name, method, got, linear)
			}
		}
	}
}
