package recover

import (
	"testing"

	"github.com/parnes-cs/parnes/imgio"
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
