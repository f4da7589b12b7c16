package measure

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
)

var simulated = []Sensing{DCT, HaarDCT, Scrambled, Lowpass}

// pattern returns an 8-bit image that depends on nothing but its size.
func pattern(width, height, channels int) *imgio.Image {
	img := imgio.New(width, height, channels, imgio.Uint8)
	for i := range img.Pix {
		img.Pix[i] = float64((i*i*7 + i*13) % 256)
	}
	return img
}

func mustMeasure(t testing.TB, img *imgio.Image, opts Options) *Measurements {
	t.Helper()
	m, err := Image(t.Context(), img, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestReadingsAreTheOperatorTimesThePixels(t *testing.T) {
	img := pattern(13, 7, 3)
	for _, kind := range simulated {
		m := mustMeasure(t, img, Options{Sensing: kind, Ratio: 0.4, Seed: 5})
		for c := range 3 {
			a, err := m.Operator(c)
			if err != nil {
				t.Fatal(err)
			}
			linoptest.Check(t, a, nil)
			want := make([]float64, 36)
			if a.Apply(want, img.Plane(c)); !floats.EqualApprox(m.Y[c], want, 1e-12) {
				t.Errorf("%s, channel %d: readings are not A x", kind, c)
			}
		}
	}
}

func TestCountIsRoundedAndAtLeastOne(t *testing.T) {
	for _, c := range []struct {
		width, height int
		ratio         float64
		want          int
	}{{10, 10, 0, 25}, {1, 1, 0.25, 1}, {7, 3, 0.1, 2}, {7, 3, 0.125, 3}, {9, 9, 1e-9, 1}, {5, 3, 1, 15}} {
		for _, kind := range simulated {
			got, _ := mustMeasure(t, pattern(c.width, c.height, 1), Options{Sensing: kind, Ratio: c.ratio}).Dims()
			if got != c.want {
				t.Errorf("%s %+v: %d measurements", kind, c, got)
			}
		}
	}
}

func TestSeedAloneFixesTheResult(t *testing.T) {
	img := pattern(200, 180, 3)
	one := mustMeasure(t, img, Options{Seed: 1, Noise: 2, Jobs: 1})
	if again := mustMeasure(t, img, Options{Seed: 1, Noise: 2, Jobs: 2}); !reflect.DeepEqual(one, again) {
		t.Error("the number of jobs changes the measurements")
	}
	if other := mustMeasure(t, img, Options{Seed: 2}); slices.Equal(one.Rows[0], other.Rows[0]) {
		t.Error("two seeds give the same rows")
	}
	if slices.Equal(one.Rows[0], one.Rows[1]) {
		t.Error("two channels have the same rows")
	}
}

func TestRecordedNoiseIsTheNoiseInTheReadings(t *testing.T) {
	img := pattern(200, 200, 1)
	clean := mustMeasure(t, img, Options{}).Y[0]
	rms := floats.Norm(clean, 2) / 100
	for _, c := range []struct {
		opts Options
		want float64 // 0 where only the readings can tell
	}{
		{Options{Noise: 3}, 3},
		{Options{SNR: new(20.0)}, rms / 10},
		{Options{SNR: new(0.0)}, rms},
		{Options{Bits: 12}, 0},
		{Options{Bits: 10, Noise: 5}, 0},
	} {
		m := mustMeasure(t, img, c.opts)
		mean, sd := stat.MeanStdDev(floats.SubTo(make([]float64, len(clean)), m.Y[0], clean), nil)
		if math.Abs(sd/m.Noise-1) > 0.03 || math.Abs(mean) > 0.04*sd {
			t.Errorf("%+v: recorded %g, but the error is %g ± %g", c.opts, m.Noise, mean, sd)
		}
		if c.want != 0 && math.Abs(m.Noise-c.want) > 1e-9 {
			t.Errorf("%+v: noise %g, want %g", c.opts, m.Noise, c.want)
		}
	}
}

func TestConverterHasThatManyLevels(t *testing.T) {
	y := mustMeasure(t, pattern(64, 64, 1), Options{Sensing: HaarDCT, Bits: 3}).Y[0]
	if levels := slices.Compact(slices.Sorted(slices.Values(y))); len(levels) != 8 || !slices.Contains(levels, 0) {
		t.Errorf("levels %v, want eight with 0 among them", levels)
	}
}

func TestBadOptionsAndImagesAreRefused(t *testing.T) {
	for want, opts := range map[string]Options{
		"ratio is 1.5": {Ratio: 1.5}, "ratio is NaN": {Ratio: math.NaN()}, "ratio is -1": {Ratio: -1},
		"noise is -1": {Noise: -1}, "noise is +Inf": {Noise: math.Inf(1)}, "keep one": {Noise: 1, SNR: new(3.0)},
		"within ±400": {SNR: new(math.NaN())}, "33 bits": {Bits: 33}, `kind "fft"`: {Sensing: "fft"},
	} {
		if _, err := Image(t.Context(), pattern(4, 4, 1), opts); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
	for want, spoil := range map[string]func(*imgio.Image){
		"NaN or infinite, the first at row 0, column 3": func(img *imgio.Image) { img.Pix[3] = math.NaN() },
		"15 samples": func(img *imgio.Image) { img.Pix = img.Pix[1:] },
		"is 0×4×1":   func(img *imgio.Image) { img.Width = 0 },
	} {
		img := pattern(4, 4, 1)
		spoil(img)
		if _, err := Image(t.Context(), img, Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("error %v lacks %q", err, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Image(ctx, pattern(4, 4, 1), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}

func TestNothingInvalidGoesInOrComesOut(t *testing.T) {
	huge := imgio.New(4, 4, 1, imgio.Float64)
	floats.AddConst(maxMagnitude, huge.Pix)
	for name, img := range map[string]*imgio.Image{"nil": nil, "zero": {}, "overflowing": huge} {
		if _, err := Image(t.Context(), img, Options{}); err == nil {
			t.Errorf("a %s image is measured", name)
		}
	}
	for _, m := range []*Measurements{nil, {}} {
		if _, err := m.Operator(0); err == nil || Write(io.Discard, m) == nil {
			t.Errorf("%v is accepted", m)
		}
	}
}
