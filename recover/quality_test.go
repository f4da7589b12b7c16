package recover

import (
	"fmt"
	"math"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/dev/testfiles"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

// iterative holds the methods that have a prior.
var iterative = []Method{PARNES, TV, Nonlocal}

func skipIfSlow(t *testing.T) {
	if testing.Short() || !simd.AVX2 {
		t.Skip("too slow for -short, or without the vector kernels")
	}
}

// checkSet11 fails unless every recovery ends well and the mean PSNR reaches
// want, and returns that mean.
func checkSet11(t testing.TB, sensing measure.Options, opts Options, want float64) (mean float64) {
	paths := testfiles.Glob(t, "set11/*.tif")
	for _, path := range paths {
		img, err := imgio.ReadFile(path, imgio.ReadOptions{})
		must(t, err)
		result := solve(t, sense(t, img, sensing), opts)
		if result.Status != solver.Converged && result.Status != Done {
			t.Errorf("%s: %s", path, result.Status)
		}
		mean += score(t, img, result) / float64(len(paths))
	}
	if !(mean >= want) {
		t.Errorf("%.2f dB, want at least %v", mean, want)
	}
	return mean
}

func TestSet11(t *testing.T) {
	skipIfSlow(t)
	for _, c := range []struct {
		sensing measure.Sensing
		opts    Options
		want    map[float64]float64 // dB by ratio
	}{
		{measure.DCT, Options{Method: PARNES}, map[float64]float64{0.1: 27.45, 0.25: 31.8, 0.5: 37.8}}, // above lowpass
		{measure.HaarDCT, Options{Method: PARNES, Shifts: 1}, map[float64]float64{0.1: 17, 0.25: 23, 0.5: 29.3}},
		{measure.DCT, Options{Method: TV}, map[float64]float64{0.1: 27.7, 0.25: 32.4, 0.5: 38}},
		{measure.DCT, Options{Method: Nonlocal}, map[float64]float64{0.25: 35.67}},
	} {
		for ratio, want := range c.want {
			t.Run(fmt.Sprintf("%s/%s/%v", c.sensing, c.opts.Method, ratio), func(t *testing.T) {
				t.Logf("%.2f dB", checkSet11(t, measure.Options{Sensing: c.sensing, Ratio: ratio}, c.opts, want))
			})
		}
	}
}

func TestColoursGainFromBeingRecoveredTogether(t *testing.T) {
	skipIfSlow(t)
	for _, method := range iterative {
		restore := func(img *imgio.Image, seed int) *Result {
			return solve(t, sense(t, img, measure.Options{Seed: uint64(seed)}), Options{Method: method})
		}
		for name, size := range map[string][2]int{"astronaut": {512, 512}, "chelsea": {451, 300}} {
			if method == Nonlocal {
				size = [2]int{128, 128}
			}
			img := crop(t, name, size[0], size[1])
			plane, apart := *img, *img
			plane.Channels, apart.Pix = 1, nil
			for c := range img.Channels {
				plane.Pix = img.Plane(c)
				apart.Pix = append(apart.Pix, restore(&plane, c).Image.Pix...)
			}
			gain := score(t, img, restore(img, 0)) - score(t, img, &Result{Image: &apart})
			if t.Logf("%s, %s: %.2f dB", method, name, gain); gain < 1.5 {
				t.Error("want at least 1.5 dB")
			}
		}
	}
}

func TestInNoiseMethodsBeatLinearAndNeedNotBeToldTheLevel(t *testing.T) {
	skipIfSlow(t)
	img := crop(t, "astronaut", 160, 160).Grey()
	for _, snr := range []float64{20, 30, 40} {
		m := sense(t, img, measure.Options{SNR: &snr})
		linear := score(t, img, solve(t, m, Options{Method: Linear}))
		for _, method := range iterative {
			told := score(t, img, solve(t, m, Options{Method: method}))
			auto := score(t, img, solve(t, m, Options{Method: method, Sigma: AutoSigma()}))
			if told <= linear || auto < told-0.5 {
				t.Errorf("%s at %v dB SNR: %.2f dB told the noise, %.2f not, and linear %.2f", method, snr, told, auto, linear)
			}
		}
	}
}

func TestUnrecordedNoiseIsEstimated(t *testing.T) {
	img := crop(t, "camera", 128, 128)
	for _, kind := range []measure.Sensing{measure.DCT, measure.Fourier, measure.Walsh, measure.Scrambled} {
		for _, noise := range []float64{0, 30} {
			m := sense(t, img, measure.Options{Sensing: kind, Noise: noise})
			m.Noise, m.NoiseKnown = 0, false
			got := solve(t, m, Options{MaxIter: 1})
			if !got.NoiseEstimated || math.Abs(got.Noise-noise) > max(3, 0.4*noise) {
				t.Errorf("%s: noise of %v is estimated as %v", kind, noise, got.Noise)
			}
		}
	}
}

func TestSmoothImagesDoNotComeBackBlocky(t *testing.T) {
	img := imgio.New(128, 128, 1, imgio.Uint8)
	for i := range img.Pix {
		x, y := float64(i%128), float64(i/128)
		img.Pix[i] = math.Round(128 + 60*math.Sin(x*y/400) + 50*math.Cos(x/5+y/9))
	}
	m := sense(t, img, measure.Options{})
	result := solve(t, m, Options{})
	plain := solve(t, m, Options{Sigma: FixedSigma(result.Sigma)})
	if got, unshrunk := score(t, img, result), score(t, img, plain); got < unshrunk+6 {
		t.Errorf("%.1f dB, and %.1f dB unshrunk", got, unshrunk)
	}
}
