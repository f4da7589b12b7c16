package kspace

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// head returns a textured ellipse on black.
func head(width, height int) []float64 {
	image, texture := make([]float64, width*height), linoptest.Random(width*height, 9)
	for i := range image {
		x, y := 2*float64(i%width)/float64(width)-1, 2*float64(i/width)/float64(height)-1
		if math.Hypot(x, y) < 0.85 {
			image[i] = 100 + 50*math.Copysign(1, math.Sin(9*x)*math.Cos(7*y)) + texture[i]
		}
	}
	return image
}

// addNoise adds complex noise of the given deviation, of which each coil shares a part with the next.
func addNoise(s *Scan, deviation, shared float64) {
	rng := rand.New(rand.NewPCG(5, 6))
	for p := range s.Parts {
		for i := range s.Parts[p] {
			v := rng.NormFloat64() * deviation / math.Sqrt(2*(1+shared*shared))
			s.Parts[p][i] += v
			s.Parts[(p+2)%len(s.Parts)][i] += shared * v
		}
	}
}

func calibrate(t *testing.T, s *Scan) *Model {
	t.Helper()
	m, err := Calibrate(t.Context(), s, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// leastSquares returns the picture after some gradient steps from zero.
func leastSquares(m *Model, steps int, team *par.Team) []float64 {
	a := NewOperator[float64](m, team)
	rows, n := a.Dims()
	x, step, y, misfit := make([]float64, n), make([]float64, n), m.Readings(team), make([]float64, rows)
	for range steps {
		a.Apply(misfit, x)
		floats.Sub(misfit, y)
		a.Adjoint(step, misfit)
		floats.AddScaled(x, -1.5, step)
	}
	m.Picture(x, team)
	return x
}

func magnitudes(x []float64) []float64 {
	sizes := make([]float64, len(x)/2)
	for i := range sizes {
		sizes[i] = cmplx.Abs(split(x).at(i))
	}
	return sizes
}

func relativeError(got, want []float64) float64 {
	return floats.Distance(got, want, 2) / floats.Norm(want, 2)
}

func TestEstimatedMapsAreTheTrueOnes(t *testing.T) {
	const width, height = 61, 72
	image := head(width, height)
	for _, coils := range []int{4, 8, 24} {
		truth := RingMaps(width, height, coils)
		s := Simulate(image, masks(width, height)["points"], truth, nil)
		addNoise(s, 2, 0.5)
		m := calibrate(t, s)
		if m.Coils > maxCoils || m.Coils < min(coils, minCoils) {
			t.Errorf("%d coils became %d", coils, m.Coils)
		}
		// Maps are known up to a factor at each pixel, so compare directions.
		var missed, pixels float64
		found, want := make([]complex128, m.Coils), make([]complex128, m.Coils)
		for i, v := range image {
			if v == 0 {
				continue
			}
			for k, row := range m.mix {
				found[k], want[k] = m.mapOf(k).at(i), 0
				for c, weight := range row {
					want[k] += weight * nth(truth, c, len(image)).at(i)
				}
			}
			missed += 1 - square(inner(found, want))/real(inner(want, want))
			pixels++
		}
		// The blurred coil images, taken as maps, are off by more than 0.03.
		if e := math.Sqrt(missed / pixels); !(e < 0.02) {
			t.Errorf("%d coils: the maps are off by %.4f", coils, e)
		}
	}
}

func TestNoiseIsMeasuredAndWhitened(t *testing.T) {
	const side, deviation = 96, 20.0
	scan := func() *Scan { return Simulate(head(side, side), Full(side, side), RingMaps(side, side, 6), nil) }
	noisy, noise := scan(), scan()
	addNoise(noisy, deviation, 0.6)
	for p, part := range noise.Parts {
		floats.SubTo(part, noisy.Parts[p], part)
	}
	m := calibrate(t, noisy)
	if got, correlation := math.Sqrt2*m.Noise, noisy.Survey().Correlation; math.Abs(got/deviation-1) > 0.1 ||
		math.Abs(correlation-0.6/1.36) > 0.08 {
		t.Errorf("found noise %v with correlation %v", got, correlation)
	}
	all, _ := noise.extremes()
	white := m.mix.times(covariance(noise.rows(all, m.unit), nil)).times(m.mix.adjoint())
	if values, _ := white.eigen(); values[0] > 1.25 || values[len(values)-1] < 0.6 {
		t.Errorf("whitened noise has the variances %.2f", values)
	}
	if clean := calibrate(t, scan()).Noise; clean > 0.1 {
		t.Errorf("found noise %v in a clean scan", clean)
	}
}

func TestAFullScanGivesItsRootSumOfSquares(t *testing.T) {
	const width, height = 33, 28
	for _, coils := range []int{1, 4, 20} {
		s := Simulate(head(width, height), Full(width, height), RingMaps(width, height, coils), nil)
		addNoise(s, 10, 0.3)
		got := magnitudes(leastSquares(calibrate(t, s), 1, nil))
		for _, pixel := range []int{0, 100, 478, width*height - 1} {
			var power float64
			for c := range coils {
				var sum complex128
				for i := range s.Sampled {
					u, v := s.frequency(i)
					turns := float64(u*(pixel%width-width/2))/width + float64(v*(pixel/width-height/2))/height
					sum += s.coil(c).at(i) * cmplx.Rect(1, 2*math.Pi*turns)
				}
				power += square(sum) / (width * height)
			}
			if want := math.Sqrt(power); math.Abs(got[pixel]-want) > 1e-3 {
				t.Errorf("%d coils: pixel %d is %v, want %v", coils, pixel, got[pixel], want)
			}
		}
	}
}

func TestGivenMapsSetThePhaseAndTheShading(t *testing.T) {
	const width, height = 40, 35
	image, maps := head(width, height), RingMaps(width, height, 8)
	for i := range maps {
		maps[i] *= 1e4 * (1 + float32(i%width)/width)
	}
	everyOther := Mask{Width: width, Height: height} // and so no centre
	for i := 0; i < width*height; i += 2 {
		everyOther.Sampled = append(everyOther.Sampled, i)
	}
	for _, mask := range []Mask{everyOther, masks(width, height)["rows"]} {
		s := Simulate(image, mask, maps, nil)
		addNoise(s, 1e3, 0)
		s.Maps = maps
		want := slices.Concat(image, make([]float64, len(image)))
		if e := relativeError(leastSquares(calibrate(t, s), 150, nil), want); !(e < 0.04) {
			t.Errorf("%v: off by %v", mask, e)
		}
	}
}

func TestThePictureFollowsAGlobalFactorOnAnyTeam(t *testing.T) {
	const side = 48
	team := par.New(2)
	defer team.Close()
	s := Simulate(head(side, side), masks(side, side)["columns"], RingMaps(side, side, 14), nil)
	addNoise(s, 3, 0.2)
	want := leastSquares(calibrate(t, s), 5, nil)
	m, _ := Calibrate(t.Context(), s, team)
	if !slices.Equal(leastSquares(m, 5, team), want) {
		t.Error("the picture depends on the team")
	}
	for _, factor := range []complex128{3e-30i, -2e25 + 1e25i} {
		turned := &Scan{Mask: s.Mask}
		for c := range s.Coils() {
			coil := split(make([]float64, 2*len(s.Sampled)))
			coil.addScaled(factor, s.coil(c))
			turned.Parts = append(turned.Parts, coil.re, coil.im)
		}
		got := make([]float64, len(want))
		split(got).addScaled(1/factor, split(leastSquares(calibrate(t, turned), 5, nil)))
		if e := relativeError(got, want); !(e < 1e-4) {
			t.Errorf("factor %v: off by %v", factor, e)
		}
	}
}

func TestDegenerateScansStayFinite(t *testing.T) {
	const side = 24
	for name, spoil := range map[string]func(s *Scan){
		"silent":      func(s *Scan) { s.Parts = slices.Repeat([][]float64{make([]float64, len(s.Sampled))}, 8) },
		"dead coil":   func(s *Scan) { clear(s.Parts[0]); clear(s.Parts[1]) },
		"equal coils": func(s *Scan) { s.Parts = slices.Repeat(s.Parts[:2], 4) },
		"one spike":   func(s *Scan) { s.Parts[2][5] = 1e200 },
		"cropped maps": func(s *Scan) {
			s.Maps = RingMaps(side, side, 4)
			for plane := range slices.Chunk(s.Maps, side*side) {
				clear(plane[:3*side])
			}
		},
	} {
		s := Simulate(head(side, side), masks(side, side)["rows"], RingMaps(side, side, 4), nil)
		spoil(s)
		if top := vec.NormInf(leastSquares(calibrate(t, s), 3, nil)); math.IsNaN(top) || math.IsInf(top, 0) {
			t.Errorf("%s: the picture holds %v", name, top)
		}
	}
}

func TestCalibrateRefuses(t *testing.T) {
	const side = 16
	s := Simulate(head(side, side), Full(side, side), RingMaps(side, side, 2), nil)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Calibrate(ended, s, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("after the context's end: %v", err)
	}
	mask := Full(side, side)
	mask.Sampled = slices.Delete(mask.Sampled, 9*side+9, 9*side+10)
	s = Simulate(head(side, side), mask, RingMaps(side, side, 2), nil)
	if _, err := Calibrate(t.Context(), s, nil); !errors.Is(err, ErrNoCentre) {
		t.Errorf("with a hole in the centre: %v", err)
	}
}

func TestCentre(t *testing.T) {
	all := masks(64, 51)
	for name, want := range map[string]Centre{"full": {24, 24}, "rows": {24, 19}, "columns": {19, 24}} {
		if got := all[name].Centre(); got != want {
			t.Errorf("%s: centre %v, want %v", name, got, want)
		}
	}
}

func TestThinningKeepsTheCentreAndThePattern(t *testing.T) {
	for name, mask := range masks(128, 101) {
		for _, share := range []float64{0.001, 0.3, 0.5, 1} {
			thin, kept := mask.Thin(share, 1)
			for i, sample := range kept {
				if thin.Sampled[i] != mask.Sampled[sample] || i > 0 && sample <= kept[i-1] {
					t.Fatalf("%s at %v: sample %d is not one of the mask's, in order", name, share, i)
				}
			}
			if !thin.Centre().Usable() {
				t.Errorf("%s at %v: the centre is %v", name, share, thin.Centre())
			}
			if got := thin.Share() / mask.Share(); share > 0.1 && math.Abs(got-share) > 0.015 {
				t.Errorf("%s at %v: kept %v", name, share, got)
			}
			if l := thin.lines(); share < 1 && (l.whole != (name != "points") || l.whole && l.columns == (name == "rows")) {
				t.Errorf("%s at %v: %v", name, share, thin)
			}
		}
	}
}

// The head's sharp edges fill the outer samples, which are then mostly signal.
func TestFaintNoiseIsFoundBesideTheObject(t *testing.T) {
	const side, deviation = 96, 0.5
	for _, coils := range []int{1, 8} {
		full := Simulate(head(side, side), Full(side, side), RingMaps(side, side, coils), nil)
		addNoise(full, deviation, 0.6*float64(min(coils-1, 1)))
		for _, s := range []*Scan{full, full.Keep(0.7, 0)} {
			got, correlation := math.Sqrt2*calibrate(t, s).Noise, s.Survey().Correlation
			if math.Abs(got/deviation-1) > 0.15 || coils > 1 && math.Abs(correlation-0.6/1.36) > 0.1 {
				t.Errorf("%d coils, %v: found noise %v with correlation %v", coils, s.Mask, got, correlation)
			}
		}
	}
}
