package recover

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
	"github.com/parnes-cs/parnes/solver"
)

// phantomScan returns a small head and a noisy scan of it, whose noise is not recorded.
func phantomScan(t *testing.T, ratio float64) (*imgio.Image, *measure.Measurements) {
	const step = 4
	large, err := samples.Load("phantom")
	must(t, err)
	head := imgio.New(large.Width/step, large.Height/step, 1, imgio.Float32)
	for i, v := range large.Pix {
		head.Pix[i/large.Width/step*head.Width+i%large.Width/step] += v / (step * step)
	}
	m := sense(t, head, measure.Options{Sensing: measure.KSpace, Ratio: ratio, Noise: 1})
	m.Noise, m.NoiseKnown = 0, false
	return head, m
}

func magnitudes(t *testing.T, m *measure.Measurements, opts Options) []float64 {
	return solve(t, m, opts).Image.Grey().Pix
}

func TestEveryMethodRecoversAScan(t *testing.T) {
	head, m := phantomScan(t, 0.35)
	for method, want := range map[Method]float64{Linear: 26, PARNES: 39.5, TV: 38.5, Nonlocal: 40.5} {
		result := solve(t, m, Options{Method: method})
		miss := floats.Distance(result.Image.Grey().Pix, head.Pix, 2) / float64(head.Width)
		if psnr := 20 * math.Log10(255/miss); psnr < want || result.Warnings() != nil ||
			result.Status != solver.Converged && result.Status != Done {
			t.Errorf("%s: %.1f dB, %s, %v", method, psnr, result.Status, result.Warnings())
		}
		if method != Linear && math.Abs(result.Noise-1) > 0.15 {
			t.Errorf("%s: the noise of 1 is estimated as %v", method, result.Noise)
		}
	}
}

func TestAGlobalPhaseOrScaleOnlyScalesTheMagnitudes(t *testing.T) {
	_, m := phantomScan(t, 0.35)
	for _, method := range Methods() {
		want := magnitudes(t, m, Options{Method: method})
		for _, factor := range []complex128{cmplx.Rect(1e-9, 2), cmplx.Rect(3e12, -0.7)} {
			turned := *m
			turned.Y = nil
			for coil := range slices.Chunk(m.Y, 2) {
				re, im := make([]float64, len(coil[0])), make([]float64, len(coil[0]))
				for i := range re {
					z := factor * complex(coil[0][i], coil[1][i])
					re[i], im[i] = real(z), imag(z)
				}
				turned.Y = append(turned.Y, re, im)
			}
			got := magnitudes(t, &turned, Options{Method: method})
			floats.Scale(1/cmplx.Abs(factor), got)
			// Rounding may tip a choice among like patches.
			limit := map[bool]float64{false: 1e-4, true: 3e-3}[method == Nonlocal]
			if e := floats.Distance(got, want, 2) / floats.Norm(want, 2); !(e < limit) {
				t.Errorf("%s, factor %.3g: off by %.2g", method, factor, e)
			}
		}
	}
}

func TestAFullScanNeedsNoMethod(t *testing.T) {
	_, m := phantomScan(t, 1)
	want := magnitudes(t, m, Options{Method: Linear})
	for _, method := range []Method{PARNES, TV, Nonlocal} {
		if result := solve(t, m, Options{Method: method}); result.Products > 1 ||
			!floats.EqualApprox(result.Image.Grey().Pix, want, 1e-3) {
			t.Errorf("%s gives another picture, or takes %d products", method, result.Products)
		}
	}
}

func TestAScanMeetsABoundOrSoonSaysThatItCannot(t *testing.T) {
	_, m := phantomScan(t, 0.35)
	noise := math.Sqrt(float64(len(m.Y) * len(m.Y[0])))
	for _, method := range []Method{PARNES, TV, Nonlocal} {
		if r := solve(t, m, Options{Method: method, Sigma: FixedSigma(2 * noise)}); r.Residual > 2.1*noise {
			t.Errorf("%s: a residual of %v for a bound of %v, %s", method, r.Residual, 2*noise, r.Status)
		}
		r := solve(t, m, Options{Method: method, Sigma: FixedSigma(noise / 10)})
		if r.Status != solver.Stalled || r.Products > 4000 {
			t.Errorf("%s: %s after %d products for a bound below the noise", method, r.Status, r.Products)
		}
	}
}

func TestFaultyCoilsSpoilNoScan(t *testing.T) {
	for name, spoil := range map[string]func(y [][]float64){
		"dead":     func(y [][]float64) { clear(y[2]); clear(y[3]) },
		"repeated": func(y [][]float64) { y[2], y[3] = y[0], y[1] },
		"loud":     func(y [][]float64) { floats.Scale(30, y[2]); floats.Scale(30, y[3]) },
	} {
		_, full := phantomScan(t, 1)
		_, m := phantomScan(t, 0.35)
		spoil(full.Y)
		spoil(m.Y)
		want := magnitudes(t, full, Options{})
		miss := floats.Distance(magnitudes(t, m, Options{}), want, 2) / float64(m.Width)
		if psnr := 20 * math.Log10(floats.Max(want)/miss); !(psnr > 40) {
			t.Errorf("%s coil: %.1f dB", name, psnr)
		}
	}
}
