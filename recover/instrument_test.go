package recover

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// masks returns random 0/1 patterns, of which the last repeats the first.
func masks(rows, pixels int) *mat.Dense {
	a := mat.NewDense(rows, pixels, linoptest.Random(rows*pixels, 1))
	a.Apply(func(_, _ int, v float64) float64 { return math.Max(math.Copysign(1, v), 0) }, a)
	a.SetRow(rows-1, a.RawRowView(0))
	return a
}

// forEachInstrument runs a test for a 29×22 image, with every method.
func forEachInstrument(t *testing.T, test func(t *testing.T, opts measure.Options, method Method)) {
	for name, opts := range map[string]measure.Options{
		"walsh":   {Sensing: measure.Walsh, Order: measure.Random, Ratio: 0.5},
		"fourier": {Sensing: measure.Fourier, Ratio: 0.3},
		"pixels":  {Sensing: measure.Pixels, Ratio: 0.5},
		"masks":   {Sensing: measure.Matrix, Matrix: masks(200, 29*22)},
		"blocks":  {Sensing: measure.Matrix, Matrix: masks(24, 64), Block: 8},
	} {
		for _, method := range Methods() {
			t.Run(fmt.Sprintf("%s/%s", name, method), func(t *testing.T) { test(t, opts, method) })
		}
	}
}

func TestEveryMethodWorksWithEveryInstrument(t *testing.T) {
	img := crop(t, "camera", 29, 22)
	forEachInstrument(t, func(t *testing.T, opts measure.Options, method Method) {
		for _, opts.Noise = range []float64{0, 0.5} {
			m := sense(t, img, opts)
			got := solve(t, m, Options{Method: method})
			want := residual(t, m, got.Image)
			if !(math.Abs(got.Residual-want) < 1e-7 && want <= got.Sigma+1e-7) ||
				got.Status != solver.Converged && got.Status != Done {
				t.Errorf("noise %v: %s with residual %v, said to be %v, and σ %v",
					opts.Noise, got.Status, want, got.Residual, got.Sigma)
			}
			if psnr, linear := score(t, img, got), score(t, img, solve(t, m, Options{Method: Linear})); psnr < linear {
				t.Errorf("noise %v: %.1f dB, where linear inversion has %.1f", opts.Noise, psnr, linear)
			}
		}
	})
}

func TestInstrumentsGiveBackAConstantImage(t *testing.T) {
	forEachInstrument(t, func(t *testing.T, opts measure.Options, method Method) {
		for _, level := range []float64{0, 77} {
			img := imgio.New(29, 22, 1, imgio.Uint8)
			floats.AddConst(level, img.Pix)
			if psnr := score(t, img, solve(t, sense(t, img, opts), Options{Method: method})); !math.IsInf(psnr, 1) {
				t.Errorf("level %v: %.1f dB", level, psnr)
			}
		}
	})
}

func TestInstrumentsKeepGreyStoredAsColourGrey(t *testing.T) {
	grey := crop(t, "camera", 29, 22)
	img := imgio.New(29, 22, 3, imgio.Uint8)
	img.Pix = slices.Repeat(grey.Pix, 3)
	forEachInstrument(t, func(t *testing.T, opts measure.Options, method Method) {
		got := solve(t, sense(t, img, opts), Options{Method: method}).Image
		for i, red := range got.Plane(0) {
			if red != got.Plane(1)[i] || red != got.Plane(2)[i] {
				t.Fatalf("pixel %d has a colour", i)
			}
		}
	})
}
