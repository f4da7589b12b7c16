package metric_test

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/metric"
)

// offsetStacks returns twelve-bit bands, and a copy whose band c is c+1 too bright.
func offsetStacks() (ref, img *imgio.Image) {
	ref, img = imgio.NewStack(13, 12, 5, imgio.Uint16, imgio.Bands), imgio.NewStack(13, 12, 5, imgio.Uint16, imgio.Bands)
	for i := range ref.Pix {
		ref.Pix[i] = float64(i * i % 4000)
		img.Pix[i] = ref.Pix[i] + float64(1+i/(13*12))
	}
	return ref, img
}

func TestPlanesAreScoredAgainstOnePeak(t *testing.T) {
	ref, img := offsetStacks()
	for given, peak := range map[float64]float64{0: 65535, 4095: 4095} {
		opts := metric.Options{Peak: given}
		planes, err := metric.ComparePlanes(ref, img, opts)
		if err != nil || len(planes) != 5 {
			t.Fatalf("got %v, %v", planes, err)
		}
		for c, s := range planes {
			if want := 20 * math.Log10(peak/float64(c+1)); math.Abs(s.PSNR-want) > 1e-9 {
				t.Errorf("peak %v: plane %d has %v dB, want %v", peak, c, s.PSNR, want)
			}
		}
		whole, err := metric.Compare(ref, img, opts)
		if want := 10 * math.Log10(peak*peak/11); err != nil || math.Abs(whole.PSNR-want) > 1e-9 {
			t.Errorf("peak %v: the stack has %v dB, %v, want %v", peak, whole.PSNR, err, want)
		}
		mean, want := metric.Mean(planes), 20*math.Log10(peak)-4*math.Log10(120)
		if math.Abs(mean.PSNR-want) > 1e-9 || math.Abs(mean.SSIM-whole.SSIM) > 1e-14 {
			t.Errorf("peak %v: the mean is %v, want %v dB and SSIM %v", peak, mean, want, whole.SSIM)
		}
	}
}

func TestPeakOptionStandsForTheReferencesPeak(t *testing.T) {
	ref, img := offsetStacks()
	got, err := metric.Compare(ref, img, metric.Options{Peak: 4095})
	ref.Peak = 4095
	if want, _ := metric.Compare(ref, img, metric.Options{}); err != nil || got != want {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
	for _, peak := range []float64{-1, math.NaN(), math.Inf(1)} {
		if _, err := metric.ComparePlanes(ref, img, metric.Options{Peak: peak}); err == nil {
			t.Errorf("a peak of %v was accepted", peak)
		}
	}
}
