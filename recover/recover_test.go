package recover

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/samples"
	"github.com/parnes-cs/parnes/solver"
)

var simulated = []measure.Sensing{measure.DCT, measure.HaarDCT, measure.Scrambled, measure.Lowpass}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// crop returns the middle of a sample.
func crop(t testing.TB, name string, width, height int) *imgio.Image {
	t.Helper()
	whole, err := samples.Load(name)
	must(t, err)
	img := imgio.New(width, height, whole.Channels, whole.Depth)
	left, top := (whole.Width-width)/2, (whole.Height-height)/2
	for c := range img.Channels {
		for j := range height {
			copy(img.Plane(c)[j*width:(j+1)*width], whole.Plane(c)[(top+j)*whole.Width+left:])
		}
	}
	return img
}

func sense(t testing.TB, img *imgio.Image, opts measure.Options) *measure.Measurements {
	t.Helper()
	m, err := measure.Image(t.Context(), img, opts)
	must(t, err)
	return m
}

func solve(t testing.TB, m *measure.Measurements, opts Options) *Result {
	t.Helper()
	result, err := Image(t.Context(), m, opts)
	must(t, err)
	return result
}

// score returns the PSNR of the result as a file would hold it.
func score(t testing.TB, img *imgio.Image, result *Result) float64 {
	t.Helper()
	result.Image.Quantise()
	psnr, err := metric.PSNR(img, result.Image)
	must(t, err)
	return psnr
}

// residual computes ‖A x − y‖ with the public operator.
func residual(t testing.TB, m *measure.Measurements, img *imgio.Image) (norm float64) {
	t.Helper()
	for c, y := range m.Y {
		a, err := m.Operator(c)
		must(t, err)
		ax := make([]float64, len(y))
		a.Apply(ax, img.Plane(c))
		norm = math.Hypot(norm, floats.Distance(ax, y, 2))
	}
	return norm
}

func forEachPair(t *testing.T, test func(t *testing.T, kind measure.Sensing, method Method)) {
	for _, kind := range simulated {
		for _, method := range Methods() {
			t.Run(fmt.Sprintf("%s/%s", kind, method), func(t *testing.T) { test(t, kind, method) })
		}
	}
}

func TestAllMeasurementsGiveTheImageExactly(t *testing.T) {
	img := crop(t, "chelsea", 23, 17)
	forEachPair(t, func(t *testing.T, kind measure.Sensing, method Method) {
		m := sense(t, img, measure.Options{Sensing: kind, Ratio: 1})
		if psnr := score(t, img, solve(t, m, Options{Method: method})); !math.IsInf(psnr, 1) {
			t.Errorf("%.1f dB", psnr)
		}
	})
}

func TestConstantImagesComeBackExactly(t *testing.T) {
	forEachPair(t, func(t *testing.T, kind measure.Sensing, method Method) {
		for _, colour := range [][]float64{{0}, {255}, {77}, {0, 0, 0}, {9, 9, 9}, {200, 0, 31}} {
			img := imgio.New(19, 12, len(colour), imgio.Uint8)
			for c, v := range colour {
				floats.AddConst(v, img.Plane(c))
			}
			m := sense(t, img, measure.Options{Sensing: kind, Ratio: 0.1})
			if psnr := score(t, img, solve(t, m, Options{Method: method})); !math.IsInf(psnr, 1) {
				t.Errorf("colour %v: %.1f dB", colour, psnr)
			}
		}
	})
}

func TestReportedResidualIsTrueAndWithinSigma(t *testing.T) {
	forEachPair(t, func(t *testing.T, kind measure.Sensing, method Method) {
		for _, size := range [][2]int{{1, 1}, {1, 31}, {2, 2}, {5, 3}, {37, 29}} {
			img := crop(t, []string{"camera", "astronaut"}[size[0]%2], size[0], size[1])
			for noise, sigma := range map[float64]Sigma{0: {}, 1: FixedSigma(20), 2: AutoSigma(), 4: {}} {
				m := sense(t, img, measure.Options{Sensing: kind, Noise: noise})
				got := solve(t, m, Options{Method: method, Sigma: sigma})
				want := residual(t, m, got.Image)
				if !(math.Abs(got.Residual-want) < 1e-8 && want <= got.Sigma+1e-8) ||
					(got.Status != solver.Converged && got.Status != Done) {
					t.Errorf("%v, noise %v: %s with residual %v, said to be %v, and σ %v",
						size, noise, got.Status, want, got.Residual, got.Sigma)
				}
			}
		}
	})
}

func TestBasisPursuitRecoversASparseImageExactly(t *testing.T) {
	img := imgio.New(64, 64, 1, imgio.Uint8)
	for i := range img.Pix {
		img.Pix[i] = float64((i%64/8*37 + i/64/16*91) % 256)
	}
	img.Pix[1000] = 255
	m := sense(t, img, measure.Options{Sensing: measure.HaarDCT})
	result := solve(t, m, Options{Shifts: 1, Sigma: FixedSigma(0)})
	if psnr := score(t, img, result); !math.IsInf(psnr, 1) || result.Status != solver.Converged {
		t.Errorf("%s at %.1f dB", result.Status, psnr)
	}
}

func TestUnitsDoNotMatter(t *testing.T) {
	img := crop(t, "camera", 64, 64)
	img.Depth = imgio.Float64
	for _, method := range Methods() {
		want := solve(t, sense(t, img, measure.Options{}), Options{Method: method}).Image.Pix
		for scale, offset := range map[float64]float64{16: 0, 1e-9: 0, 1e12: -1e14, 1e-3: 1e4} {
			other := *img
			other.Pix = floats.ScaleTo(make([]float64, len(img.Pix)), scale, img.Pix)
			floats.AddConst(offset, other.Pix)
			got := solve(t, sense(t, &other, measure.Options{}), Options{Method: method}).Image.Pix
			floats.AddConst(-offset, got)
			floats.Scale(1/scale, got)
			if rms := floats.Distance(got, want, 2) / 64; !(rms < 0.5) {
				t.Errorf("%s: scaling by %g and adding %g moves the image by %g levels", method, scale, offset, rms)
			}
		}
	}
}

func TestJobsDoNotChangeTheResult(t *testing.T) {
	m := sense(t, crop(t, "astronaut", 200, 150), measure.Options{Noise: 3})
	for _, method := range Methods() {
		one, two := solve(t, m, Options{Method: method, Jobs: 1, MaxIter: 5}),
			solve(t, m, Options{Method: method, Jobs: 2, MaxIter: 5})
		if !slices.Equal(one.Image.Pix, two.Image.Pix) || one.Products != two.Products {
			t.Errorf("%s differs between one job and two", method)
		}
	}
}

func TestGreyStoredAsColourStaysGrey(t *testing.T) {
	img := crop(t, "camera", 48, 40)
	img.Channels, img.Pix = 3, slices.Repeat(img.Pix, 3)
	forEachPair(t, func(t *testing.T, kind measure.Sensing, method Method) {
		got := solve(t, sense(t, img, measure.Options{Sensing: kind}), Options{Method: method}).Image
		if !slices.Equal(got.Plane(0), got.Plane(1)) || !slices.Equal(got.Plane(0), got.Plane(2)) {
			t.Error("the channels differ")
		}
	})
}

func TestLimitsAreNamedAndStillGiveAnImage(t *testing.T) {
	img := crop(t, "camera", 64, 64)
	m := sense(t, img, measure.Options{})
	for _, method := range iterative {
		for want, opts := range map[solver.Status]Options{
			solver.IterationLimit: {Method: method, MaxIter: 1},
			solver.TimeLimit:      {Method: method, Timeout: time.Nanosecond},
		} {
			if result := solve(t, m, opts); result.Status != want || score(t, img, result) < 18 {
				t.Errorf("%s: %s at %.1f dB, want %s", method, result.Status, score(t, img, result), want)
			}
		}
	}
}

func TestProgressRisesToOneAndCanCancel(t *testing.T) {
	m := sense(t, crop(t, "camera", 64, 64), measure.Options{Noise: 2})
	for _, method := range iterative {
		var seen []float64
		solve(t, m, Options{Method: method, Sigma: AutoSigma(),
			Progress: func(p Progress) { seen = append(seen, p.Fraction) }})
		if len(seen) < 3 || !slices.IsSorted(seen) || seen[0] < 0 || seen[len(seen)-1] != 1 {
			t.Errorf("%s: fractions %v", method, seen)
		}
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Image(ctx, m, Options{Method: method, Progress: func(Progress) { cancel() }})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: error %v after cancelling", method, err)
		}
		cancel()
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	m := sense(t, crop(t, "camera", 4, 4), measure.Options{})
	for want, opts := range map[string]Options{
		`method "x"`: {Method: "x"}, `"db99"`: {Wavelet: "db99"}, "65 shifts": {Shifts: 65},
		"tolerance is NaN": {Tol: math.NaN()},
		"limit is -1":      {MaxIter: -1}, "timeout is -1s": {Timeout: -time.Second}, "sigma is -2": {Sigma: FixedSigma(-2)},
	} {
		if _, err := Image(t.Context(), m, opts); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
	m.Rows[0][1] = 99
	if _, err := Image(t.Context(), m, Options{}); !strings.Contains(fmt.Sprint(err), "row 99") {
		t.Errorf("error %v", err)
	}
}

func TestSigmaAsText(t *testing.T) {
	for text, want := range map[string]Sigma{"": {}, "auto": AutoSigma(), "0": FixedSigma(0), "1.5": FixedSigma(1.5)} {
		var got Sigma
		if err := got.UnmarshalText([]byte(text)); err != nil || got != want || got.String() != text {
			t.Errorf("%q reads as %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"fixed", "-1", "NaN", "inf"} {
		if new(Sigma).UnmarshalText([]byte(text)) == nil {
			t.Errorf("%q is accepted", text)
		}
	}
}

func TestBasisPursuitOnAPhotographEnds(t *testing.T) {
	skipIfSlow(t)
	m := sense(t, crop(t, "camera", 160, 160), measure.Options{})
	got := solve(t, m, Options{Shifts: 1, Sigma: FixedSigma(0)})
	if got.Status != solver.Converged || got.Gap > 1e-3 || got.Residual > 1e-8 || got.Products > 3*2000 {
		t.Errorf("%s after %d products, with gap %g and residual %g", got.Status, got.Products, got.Gap, got.Residual)
	}
}
