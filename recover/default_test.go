package recover

import (
	"math"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

func TestRefiningBeatsAveragingInFewerProducts(t *testing.T) {
	skipIfSlow(t)
	images := hardImages(t)
	images = map[string]*imgio.Image{
		"photograph": crop(t, "camera", 96, 96), "colour": crop(t, "astronaut", 64, 64),
		"screenshot": images["screenshot"], "stars": images["soft stars"],
		"squares": drawn(64, 64, imgio.Uint8, func(x, y int) float64 { return float64((x/16*5 + y/8*3) % 7 * 40) }),
	}
	for name, img := range images {
		for _, opts := range []measure.Options{
			{Ratio: 0.1}, {}, {Noise: img.Peak / 25}, {Sensing: measure.Scrambled}, {Sensing: measure.Walsh},
			{Sensing: measure.Fourier}, {Sensing: measure.Pixels, Ratio: 0.5},
		} {
			m := sense(t, img, opts)
			refined, averaged := solve(t, m, Options{}), solve(t, m, Options{Shifts: DefaultShifts})
			got, want := score(t, img, refined), min(score(t, img, averaged), 50)
			if got < want-0.1 || refined.Products > averaged.Products || refined.Status != solver.Converged {
				t.Errorf("%s, %s at %v, noise %v: %s, %.2f dB in %d products; averaging gives %.2f in %d", name,
					opts.Sensing, opts.Ratio, opts.Noise, refined.Status, got, refined.Products, want, averaged.Products)
			}
		}
	}
}

func TestALimitOnTheRefinementIsTheStatus(t *testing.T) {
	m := sense(t, crop(t, "camera", 96, 96), measure.Options{})
	// The solve meets this tolerance within the limit, and the refinement needs more steps.
	got := solve(t, m, Options{Tol: 0.9, MaxIter: 6})
	if got.Status != solver.IterationLimit || got.Gap > 0.9 {
		t.Errorf("%s, with a gap of %v", got.Status, got.Gap)
	}
}

func TestEveryToleranceConvergesAtASmoothlyRisingCost(t *testing.T) {
	skipIfSlow(t)
	m := sense(t, crop(t, "camera", 128, 128), measure.Options{})
	for _, opts := range []Options{{}, {Shifts: 1}, {Shifts: 1, Sigma: FixedSigma(64)}} {
		last := math.Inf(1)
		for _, opts.Tol = range []float64{0.1, 0.03, 0.01, 0.009, 1e-3, 1e-4, 1e-5, 1e-6} {
			got := solve(t, m, opts)
			if got.Status != solver.Converged || got.Gap > opts.Tol || float64(got.Products) > 4*last {
				t.Errorf("%+v: %s with a gap of %v in %d products, after %v", opts, got.Status, got.Gap, got.Products, last)
			}
			last = float64(got.Products)
		}
	}
}

func TestABoundBelowSinglePrecisionIsMet(t *testing.T) {
	skipIfSlow(t)
	m := sense(t, crop(t, "camera", 48, 48), measure.Options{})
	got := solve(t, m, Options{Shifts: 1, Sigma: FixedSigma(0.02), Tol: 0.01})
	if got.Status != solver.Converged || got.Gap > 0.01 {
		t.Errorf("%s with a gap of %v in %d products", got.Status, got.Gap, got.Products)
	}
}
