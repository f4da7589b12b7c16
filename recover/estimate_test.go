package recover

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
)

func randomMatrix(rows, columns int, draw func(*rand.Rand) float64) *mat.Dense {
	a, rng := mat.NewDense(rows, columns, nil), rand.New(rand.NewPCG(5, 6))
	a.Apply(func(_, _ int, _ float64) float64 { return draw(rng) }, a)
	return a
}

func TestEstimatesLieWithinTheirUncertainty(t *testing.T) {
	grey, colour := crop(t, "camera", 128, 96), crop(t, "astronaut", 64, 64)
	bands := crop(t, "chelsea", 64, 64)
	bands.Planes = imgio.Bands
	masks := randomMatrix(80, 256, func(rng *rand.Rand) float64 { return float64(rng.IntN(2)) })
	gaussian := randomMatrix(80, 256, (*rand.Rand).NormFloat64)
	type trial struct {
		img    *imgio.Image
		opts   measure.Options
		method Method
	}
	trials := []trial{
		{colour, measure.Options{}, PARNES}, {colour, measure.Options{Sensing: measure.Adaptive}, TV},
		{bands, measure.Options{Sensing: measure.Walsh}, PARNES}, {grey, measure.Options{}, Nonlocal},
		{grey, measure.Options{Noise: 10}, TV}, {grey, measure.Options{Noise: 10, Ratio: 1}, PARNES},
		{grey, measure.Options{Noise: 20, Sensing: measure.Lowpass}, Linear},
		{grey, measure.Options{Sensing: measure.Matrix, Matrix: masks, Block: 16}, PARNES},
		{grey, measure.Options{Sensing: measure.Matrix, Matrix: gaussian, Block: 16}, TV},
	}
	for _, kind := range append(simulated, measure.Walsh, measure.Fourier, measure.Pixels, measure.Adaptive,
		measure.AdaptiveWalsh) {
		trials = append(trials, trial{grey, measure.Options{Sensing: kind}, PARNES})
	}
	var misses []float64
	var outliers []int
	for i, c := range trials {
		result := solve(t, sense(t, c.img, c.opts), Options{Method: c.method, Estimate: true})
		e := result.Estimate
		if e == nil {
			t.Errorf("trial %d has no estimate: %v", i, result.Warnings())
			continue
		}
		miss := e.PSNR(255) - score(t, c.img, result)
		if misses = append(misses, miss); !(math.Abs(miss) < 3*e.Uncertainty && e.Uncertainty < 2.5) {
			outliers = append(outliers, i)
		}
	}
	// What lies beyond all readings can surprise, as on this crop it does with Walsh patterns.
	if len(outliers) > 1 {
		t.Errorf("trials %v are off by over three times their uncertainty: %.1f", outliers, misses)
	}
	if mean := floats.Norm(misses, 1) / float64(len(misses)); mean > 0.9 {
		t.Errorf("the estimates are off by %.2f dB on average: %.1f", mean, misses)
	}
}

func TestEstimatingLeavesThePictureAlone(t *testing.T) {
	m := sense(t, crop(t, "camera", 64, 48), measure.Options{Noise: 3})
	m.NoiseKnown = false
	last := 0.0
	plain, estimated := solve(t, m, Options{}), solve(t, m, Options{Estimate: true, Progress: func(p Progress) {
		if p.Fraction < last {
			t.Errorf("the progress falls from %v to %v", last, p.Fraction)
		}
		last = p.Fraction
	}})
	if !slices.Equal(plain.Image.Pix, estimated.Image.Pix) || plain.Estimate != nil || estimated.Estimate == nil {
		t.Errorf("the pictures differ, or the estimates are %v and %v", plain.Estimate, estimated.Estimate)
	}
}

func TestExactPicturesAreEstimatedAsExact(t *testing.T) {
	flat := imgio.New(40, 40, 1, imgio.Uint8)
	floats.AddConst(77, flat.Pix)
	for _, m := range []*measure.Measurements{
		sense(t, flat, measure.Options{}), sense(t, flat, measure.Options{Sensing: measure.Adaptive}),
		sense(t, flat, measure.Options{Sensing: measure.Lowpass}),
		sense(t, crop(t, "camera", 9, 7), measure.Options{Ratio: 1}),
	} {
		if result := solve(t, m, Options{Estimate: true}); result.Estimate == nil || result.Estimate.RMSE != 0 {
			t.Errorf("%s: the estimate is %v: %v", m.Sensing, result.Estimate, result.Warnings())
		}
	}
}

func TestEstimateSaysWhenItCannotTell(t *testing.T) {
	img, smooth := crop(t, "camera", 64, 64), mat.NewDense(36, 256, nil)
	smooth.Apply(func(i, j int, _ float64) float64 {
		return math.Cos(math.Pi*float64(i/6)*(float64(j/16)+0.5)/16) * math.Cos(math.Pi*float64(i%6)*(float64(j%16)+0.5)/16)
	}, smooth)
	for want, c := range map[string]struct {
		measure.Options
		timeout time.Duration
	}{
		"kspace sensing":        {Options: measure.Options{Sensing: measure.KSpace}},
		"too few readings":      {Options: measure.Options{Ratio: 0.005}},
		"matrix favours":        {Options: measure.Options{Sensing: measure.Matrix, Matrix: smooth, Block: 16}},
		"resemble":              {Options: measure.Options{Sensing: measure.Pixels, Order: measure.Natural}},
		"few readings resemble": {Options: measure.Options{Sensing: measure.Walsh, Order: measure.Random}},
		"time ran out":          {timeout: time.Nanosecond},
	} {
		result := solve(t, sense(t, img, c.Options), Options{Estimate: true, Timeout: c.timeout})
		if said := strings.Join(result.Warnings(), "; "); result.Estimate != nil || !strings.Contains(said, want) {
			t.Errorf("%s: the estimate is %v, and the warnings are %q", want, result.Estimate, said)
		}
	}
}

func TestEstimateForAMatrixThatIsNotFactorised(t *testing.T) {
	img := crop(t, "camera", 72, 64)
	masks := randomMatrix(1600, 72*64, func(rng *rand.Rand) float64 { return float64(rng.IntN(2)) })
	m := sense(t, img, measure.Options{Sensing: measure.Matrix, Matrix: masks, Noise: 100})
	result := solve(t, m, Options{Estimate: true})
	e := result.Estimate
	if e == nil || math.Abs(e.PSNR(255)-score(t, img, result)) > 3*e.Uncertainty || e.Uncertainty > 1 {
		t.Errorf("the estimate is %v for %.2f dB: %v", e, score(t, img, result), result.Warnings())
	}
}

func TestEstimatesDoNotDependOnUnits(t *testing.T) {
	var psnrs []float64
	for _, unit := range []float64{1, 0x1p-600, 0x1p400} {
		img := crop(t, "camera", 64, 48)
		floats.Scale(unit, img.Pix)
		img.Depth, img.Peak = imgio.Float64, 0
		result := solve(t, sense(t, img, measure.Options{Noise: 3 * unit}), Options{Method: Linear, Estimate: true})
		if result.Estimate == nil {
			t.Fatalf("no estimate in units of %g: %v", unit, result.Warnings())
		}
		psnrs = append(psnrs, result.Estimate.PSNR(255*unit))
	}
	if floats.Max(psnrs)-floats.Min(psnrs) > 0.01 {
		t.Errorf("the estimates are %v", psnrs)
	}
}
