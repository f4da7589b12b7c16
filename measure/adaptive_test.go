package measure

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
)

// patchwork returns an image that is flat on the left and busy on the right.
func patchwork(width, height, channels int) *imgio.Image {
	img := pattern(width, height, channels)
	img.Depth = imgio.Float64
	for i := range img.Pix {
		if i%width < width/2 {
			img.Pix[i] = 100
		}
	}
	return img
}

func TestAdaptiveRowsFollowFromTheReadingsAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, opts := range []Options{
		{Sensing: Adaptive, Ratio: 0.1}, {Sensing: Adaptive, Ratio: 0.8}, {Sensing: Adaptive, Noise: 5},
		{Sensing: AdaptiveWalsh, Ratio: 0.6}, {Sensing: Adaptive, Bits: 10}, {Sensing: AdaptiveWalsh, SNR: new(30.0)},
	} {
		for _, planes := range []imgio.Planes{"", imgio.Bands, imgio.Frames} {
			img := patchwork(67, 45, 3)
			img.Planes = planes
			before, trial := mustMeasure(t, img, opts), mustMeasure(t, img, Options{Sensing: opts.Sensing, Ratio: opts.Ratio})
			for c := range img.Channels {
				// Add strong noise, less its part in the measured directions. A relative noise level and
				// a converter are set up on a trial scan, so its readings have to stay too.
				rows := before.Rows[c]
				if opts.Bits != 0 || opts.SNR != nil {
					rows = slices.Compact(slices.Sorted(slices.Values(slices.Concat(rows, trial.Rows[c]))))
				}
				a := before.setup().Operators([][]int32{rows}, nil)[0]
				change, y := make([]float64, 67*45), make([]float64, len(rows))
				for i := range change {
					change[i] = 200 * rng.NormFloat64()
				}
				floats.Add(img.Plane(c), change)
				a.Apply(y, change)
				a.Adjoint(change, y)
				floats.Sub(img.Plane(c), change)
			}
			if after := mustMeasure(t, img, opts); !reflect.DeepEqual(after.Rows, before.Rows) {
				t.Errorf("%+v, planes %q: what was never measured has changed the rows", opts, planes)
			}
			if other := mustMeasure(t, pattern(67, 45, 3), opts); slices.Equal(other.Rows[0], before.Rows[0]) {
				t.Errorf("%+v: another image gets the same rows", opts)
			}
		}
	}
}

func TestAdaptiveNoiseIsAsRecordedAndSwaysTheChoice(t *testing.T) {
	img := patchwork(64, 50, 1)
	exact := mustMeasure(t, img, Options{Sensing: Adaptive})
	for _, opts := range []Options{{Noise: 20}, {SNR: new(20.0)}, {Bits: 6}} {
		opts.Sensing = Adaptive
		m := mustMeasure(t, img, opts)
		a, err := m.Operator(0)
		must(t, err)
		y := make([]float64, len(m.Y[0]))
		a.Apply(y, img.Pix)
		if rms := floats.Distance(y, m.Y[0], 2) / math.Sqrt(float64(len(y))); !(math.Abs(rms/m.Noise-1) < 0.1) {
			t.Errorf("%+v: the readings err by %g, and the noise is recorded as %g", opts, rms, m.Noise)
		}
		if slices.Equal(m.Rows[0], exact.Rows[0]) {
			t.Errorf("%+v: the rows were chosen from exact readings", opts)
		}
	}
}

func TestAdaptiveBlocksAreChecked(t *testing.T) {
	for _, opts := range []Options{
		{Sensing: Adaptive, Block: 3}, {Sensing: Adaptive, Block: 65}, {Sensing: AdaptiveWalsh, Block: 12},
		{Sensing: Adaptive, Rows: []int{0}},
	} {
		if opts.Validate() == nil {
			t.Errorf("%+v is accepted", opts)
		}
	}
	m := mustMeasure(t, pattern(9, 9, 1), Options{Sensing: Adaptive})
	if m.Block = 0; m.Validate() == nil {
		t.Error("measurements without a block's side are accepted")
	}
}

func TestAdaptiveRowsDoNotDependOnTheCores(t *testing.T) {
	img := patchwork(200, 160, 3)
	one := mustMeasure(t, img, Options{Sensing: Adaptive, Block: 4, Jobs: 1})
	if several := mustMeasure(t, img, Options{Sensing: Adaptive, Block: 4, Jobs: 3}); !reflect.DeepEqual(one, several) {
		t.Error("three cores measure otherwise than one")
	}
}
