package recover

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/arrayfile"
	"github.com/parnes-cs/parnes/internal/simd"
	"github.com/parnes-cs/parnes/internal/testfiles"
	"github.com/parnes-cs/parnes/measure"
)

func skipIfSlow(t *testing.T) {
	if testing.Short() || !simd.AVX2 {
		t.Skip("too slow for -short, or without the vector kernels")
	}
}

// checkSet11 fails unless Set11's mean PSNR reaches want, and returns that mean.
func checkSet11(t testing.TB, opts measure.Options, want float64) (mean float64) {
	paths := testfiles.Glob(t, "set11/*.tif")
	for _, path := range paths {
		img, err := imgio.ReadFile(path, imgio.ReadOptions{})
		must(t, err)
		mean += score(t, img, solve(t, sense(t, img, opts), Options{Method: Nonlocal, Jobs: 1})) / float64(len(paths))
	}
	if !(mean >= want) {
		t.Errorf("%.2f dB, want at least %v", mean, want)
	}
	return mean
}

func TestNonlocalOnSet11(t *testing.T) {
	skipIfSlow(t)
	checkSet11(t, measure.Options{}, 35.67)
}

// BenchmarkNonlocalOnSet11 holds the quality checks that take too long for a
// test. The bounds for dct are CASNet's published figures.
func BenchmarkNonlocalOnSet11(b *testing.B) {
	run := func(percent int, opts measure.Options, want float64) {
		b.Run(fmt.Sprintf("%s-%d", opts.Sensing, percent), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(checkSet11(b, opts, want), "dB")
			}
		})
	}
	for i, percent := range []int{10, 25, 50} {
		ratio := float64(percent) / 100
		run(percent, measure.Options{Sensing: measure.DCT, Ratio: ratio}, []float64{30.36, 35.67, 40.93}[i])
		run(percent, measure.Options{Sensing: measure.Scrambled, Ratio: ratio}, []float64{29, 34.9, 40.4}[i])
	}
	for i, percent := range []int{10, 25} {
		a, err := arrayfile.Read(testfiles.Path(b, "blocks33", fmt.Sprintf("phi_0_%d_1089.mat", percent)), arrayfile.Options{})
		must(b, err)
		phi := mat.NewDense(a.Shape[0], a.Shape[1], a.Data)
		run(percent, measure.Options{Sensing: measure.Matrix, Matrix: phi, Block: 33}, []float64{27.6, 33}[i])
	}
}

func TestNonlocalGainsFromRecoveringColoursTogether(t *testing.T) {
	skipIfSlow(t)
	restore := func(img *imgio.Image, seed int) *Result {
		return solve(t, sense(t, img, measure.Options{Seed: uint64(seed)}), Options{Method: Nonlocal})
	}
	for _, name := range []string{"astronaut", "chelsea"} {
		img := crop(t, name, 128, 128)
		plane, apart := *img, *img
		plane.Channels, apart.Pix = 1, nil
		for c := range img.Channels {
			plane.Pix = img.Plane(c)
			apart.Pix = append(apart.Pix, restore(&plane, c).Image.Pix...)
		}
		gain := score(t, img, restore(img, 0)) - score(t, img, &Result{Image: &apart})
		if t.Logf("%s: %.2f dB", name, gain); gain < 1.5 {
			t.Error("want at least 1.5 dB")
		}
	}
}

func TestNonlocalBeatsTheOtherMethods(t *testing.T) {
	skipIfSlow(t)
	img := crop(t, "camera", 96, 96)
	for _, kind := range []measure.Sensing{measure.DCT, measure.Scrambled, measure.Walsh, measure.Fourier, measure.Pixels} {
		for _, opts := range []measure.Options{{SNR: new(20.0)}, {SNR: new(40.0)}, {Ratio: 0.1}, {Ratio: 0.9}} {
			opts.Sensing = kind
			m := sense(t, img, opts)
			got := score(t, img, solve(t, m, Options{Method: Nonlocal}))
			for _, other := range []Method{Linear, TV} {
				if want := score(t, img, solve(t, m, Options{Method: other})); got <= want {
					t.Errorf("%s, ratio %v, noise %.1f: %.2f dB, and %s %.2f", kind, opts.Ratio, m.Noise, got, other, want)
				}
			}
		}
	}
}
