package instrument

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
)

// detect returns the light that each slide sends back from each plane, plane after plane.
func detect(s *Slides, img *imgio.Image, fault func(float64) float64) *Readings {
	a := &Array{Shape: []int{img.Channels, s.Len()}, Data: make([]float64, img.Channels*s.Len())}
	for i := range s.Len() {
		slide := s.Image(i)
		for c := range img.Channels {
			a.Data[c*s.Len()+i] = fault(floats.Dot(slide.Pix, img.Plane(c)) / slide.Peak)
		}
	}
	return &Readings{Values: a}
}

func faultless(light float64) float64 { return light }

func adaptiveRig(kind measure.Sensing, encoding Encoding) Rig {
	return Rig{Width: 43, Height: 30, Encoding: encoding, Patterns: measure.Options{Sensing: kind, Ratio: 0.3, Seed: 4}}
}

func loop(t *testing.T, r Rig, img *imgio.Image, fault func(float64) float64) *Result {
	t.Helper()
	return must(r.Scan(t.Context(), func(s *Slides, _ *measure.Measurements) (*Readings, error) {
		return detect(s, img, fault), nil
	}))
}

func TestAClosedLoopReadsWhatTheSimulationDoes(t *testing.T) {
	img := scene("camera", 43, 30)
	for _, kind := range roundFamily().kinds {
		for _, encoding := range []Encoding{Pairs, Binary} {
			r := adaptiveRig(kind, encoding)
			result, want := loop(t, r, img, faultless), must(measure.Image(t.Context(), img, r.Patterns))
			m, exact := result.Sets[0], make([]float64, len(want.Y[0]))
			must(m.Operator(0)).Apply(exact, img.Pix)
			if !floats.EqualApprox(m.Y[0], exact, 0.05) || len(result.Warnings) > 0 {
				t.Errorf("%s, %s: the readings are not those of their rows; warnings: %v", kind, encoding, result.Warnings)
			}
			// The rounding of a cosine to grey levels may swap near ties.
			others := slices.DeleteFunc(slices.Clone(m.Rows[0]), func(k int32) bool { return slices.Contains(want.Rows[0], k) })
			if len(others) > 4 || kind == measure.AdaptiveWalsh && !slices.Equal(m.Rows[0], want.Rows[0]) {
				t.Errorf("%s, %s: %d rows are not the simulation's", kind, encoding, len(others))
			}
		}
	}
}

func TestAScanOfBandsStopsAndGoesOn(t *testing.T) {
	img, r := scene("camera", 43, 30), adaptiveRig(measure.AdaptiveWalsh, Pairs)
	img.Pix, img.Channels, img.Planes = append(img.Pix, scene("chelsea", 43, 30).Pix...), 2, imgio.Bands
	r.Planes = imgio.Bands
	r.Earlier = must(r.Scan(t.Context(), func(s *Slides, soFar *measure.Measurements) (*Readings, error) {
		if soFar != nil && len(soFar.Y[0]) > 100 {
			return nil, nil
		}
		return detect(s, img, faultless), nil
	})).Sets[0]
	if r.taken() > 130 {
		t.Fatalf("the scan went on to %d readings", r.taken())
	}
	r.Earlier = loop(t, r, img, faultless).Sets[0]
	if want := must(measure.Image(t.Context(), img, r.Patterns)); !slices.Equal(r.Earlier.Rows[1], want.Rows[1]) ||
		!floats.EqualApprox(r.Earlier.Y[1], want.Y[1], 1e-9) || r.Earlier.Planes != imgio.Bands {
		t.Error("the resumed scan is not the simulated one")
	}
	if _, err := r.Slides(); !errors.Is(err, ErrComplete) {
		t.Errorf("a complete scan gives slides, or the error %v", err)
	}
}

func TestPairsTellTheNoiseAndCancelStrayLight(t *testing.T) {
	img, rng := scene("camera", 43, 30), rand.New(rand.NewPCG(1, 1))
	fault := func(light float64) float64 { return light + 5000 + 20*rng.NormFloat64() }
	result := loop(t, adaptiveRig(measure.Adaptive, Pairs), img, fault)
	m, exact := result.Sets[0], make([]float64, len(result.Sets[0].Y[0]))
	must(m.Operator(0)).Apply(exact, img.Pix)
	if rms := floats.Distance(m.Y[0], exact, 2) / math.Sqrt(float64(len(exact))); !m.NoiseKnown ||
		math.Abs(m.Noise/rms-1) > 0.2 || len(result.Warnings) > 0 {
		t.Errorf("the readings err by %g, and the noise is recorded as %g; warnings: %v", rms, m.Noise, result.Warnings)
	}
}

func TestRoundsWarnOfAWrongLevel(t *testing.T) {
	img := scene("camera", 43, 30)
	stray := func(light float64) float64 { return light + 500 }
	for want, result := range map[string]*Result{
		"with Encoding binary": loop(t, adaptiveRig(measure.Adaptive, Signed), img, faultless),
		"stray light":          loop(t, adaptiveRig(measure.Adaptive, Binary), img, stray),
	} {
		if !slices.ContainsFunc(result.Warnings, func(m *Message) bool { return strings.Contains(m.Error(), want) }) {
			t.Errorf("the warnings %v lack %q", result.Warnings, want)
		}
	}
}

func TestRoundsThatDoNotBelongAreRefused(t *testing.T) {
	img, first := scene("camera", 43, 30), adaptiveRig(measure.Adaptive, Pairs)
	slides := must(first.Slides())
	first.Earlier = must(first.Import(t.Context(), *detect(slides, img, faultless))).Sets[0]
	for want, spoil := range map[string]func(*Rig, *Array){
		"read twice":    func(r *Rig, _ *Array) { r.Patterns.Rows = slides.Rows() },
		"is outside":    func(r *Rig, _ *Array) { r.Patterns.Rows = []int{-1} },
		"Size 43x30":    func(r *Rig, _ *Array) { r.Width++ },
		"Block 16":      func(r *Rig, _ *Array) { r.Patterns.Block = 8 },
		"has no rounds": func(r *Rig, _ *Array) { r.Patterns.Sensing = measure.Fourier },
		"NaN":           func(_ *Rig, a *Array) { a.Data[3] = math.NaN() },
		"too many":      func(_ *Rig, a *Array) { a.Shape, a.Data = nil, append(a.Data, 1, 2) },
	} {
		r, readings := first, detect(must(first.Slides()), img, faultless)
		spoil(&r, readings.Values)
		if _, err := r.Import(t.Context(), *readings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}
