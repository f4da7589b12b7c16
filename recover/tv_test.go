package recover

import (
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/testfiles"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

func recoverTV(t *testing.T, img *imgio.Image, opts measure.Options) *Result {
	t.Helper()
	result := solve(t, sense(t, img, opts), Options{Method: TV})
	if result.Status != solver.Converged {
		t.Errorf("%+v: %s", opts, result.Status)
	}
	return result
}

func TestTVOnSet11(t *testing.T) {
	if testing.Short() {
		t.Skip("recovers 33 images")
	}
	paths := testfiles.Glob(t, "set11/*.tif")
	for ratio, want := range map[float64]float64{0.1: 27.7, 0.25: 32.4, 0.5: 38} {
		var mean float64
		for _, path := range paths {
			img, err := imgio.ReadFile(path, imgio.ReadOptions{})
			must(t, err)
			mean += score(t, img, recoverTV(t, img, measure.Options{Ratio: ratio})) / float64(len(paths))
		}
		if t.Logf("ratio %v: %.2f dB", ratio, mean); mean < want {
			t.Errorf("want at least %v dB", want)
		}
	}
}

func TestTVGainsFromRecoveringColoursTogether(t *testing.T) {
	for _, name := range []string{"astronaut", "chelsea"} {
		img := crop(t, name, 160, 160)
		apart := imgio.New(img.Width, img.Height, img.Channels, img.Depth)
		for c := range img.Channels {
			plane := imgio.New(img.Width, img.Height, 1, img.Depth)
			copy(plane.Pix, img.Plane(c))
			copy(apart.Plane(c), recoverTV(t, plane, measure.Options{Seed: uint64(c)}).Image.Pix)
		}
		gain := score(t, img, recoverTV(t, img, measure.Options{})) - score(t, img, &Result{Image: apart})
		if t.Logf("%s: %.2f dB", name, gain); gain < 1.5 {
			t.Error("want at least 1.5 dB")
		}
	}
}

func TestTVBeatsLinearInNoiseAndAtLowRatios(t *testing.T) {
	img := crop(t, "camera", 128, 128)
	for _, kind := range []measure.Sensing{measure.DCT, measure.Scrambled, measure.HaarDCT} {
		for _, opts := range []measure.Options{{SNR: new(20.0)}, {SNR: new(30.0)}, {SNR: new(40.0)}, {Ratio: 0.01}} {
			opts.Sensing = kind
			linear := score(t, img, solve(t, sense(t, img, opts), Options{Method: Linear}))
			if got := score(t, img, recoverTV(t, img, opts)); got <= linear {
				t.Errorf("%+v: %.2f dB, and linear %.2f", opts, got, linear)
			}
		}
	}
}
