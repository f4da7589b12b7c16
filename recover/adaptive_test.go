package recover

import (
	"testing"

	"github.com/parnes-cs/parnes/measure"
)

func TestAdaptiveReadingsSuitEveryMethod(t *testing.T) {
	for _, name := range []string{"camera", "astronaut"} {
		img := crop(t, name, 101, 75)
		for _, opts := range []measure.Options{{Ratio: 0.1}, {Ratio: 0.6}, {Ratio: 0.3, Noise: 4}} {
			for fixed, adaptive := range map[measure.Sensing]measure.Sensing{
				measure.DCT: measure.Adaptive, measure.Walsh: measure.AdaptiveWalsh,
			} {
				opts.Sensing = fixed
				unadapted := score(t, img, solve(t, sense(t, img, opts), Options{Method: Linear}))
				opts.Sensing = adaptive
				m := sense(t, img, opts)
				linear := score(t, img, solve(t, m, Options{Method: Linear}))
				if linear < unadapted {
					t.Errorf("%s, %+v: linear inversion scores %.2f dB, and %.2f with %s", name, opts, linear, unadapted, fixed)
				}
				for _, method := range []Method{PARNES, TV, Nonlocal} {
					if psnr := score(t, img, solve(t, m, Options{Method: method})); psnr < linear {
						t.Errorf("%s, %+v: %s scores %.2f dB, below linear inversion's %.2f", name, opts, method, psnr, linear)
					}
				}
			}
		}
	}
}
