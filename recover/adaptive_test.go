package recover

import (
	"fmt"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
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

// BenchmarkAdaptive sets the choice of rows, with the simulated readings, beside default recoveries.
func BenchmarkAdaptive(b *testing.B) {
	camera := crop(b, "camera", 512, 512)
	for _, side := range []int{512, 2048} {
		img := imgio.New(side, side, 1, imgio.Uint8)
		for i := range img.Pix {
			img.Pix[i] = camera.Pix[i/side%512*512+i%512]
		}
		for _, ratio := range []float64{0.1, 0.25, 0.5} {
			opts := measure.Options{Sensing: measure.Adaptive, Ratio: ratio}
			b.Run(fmt.Sprintf("%d/%v/choose", side, ratio), func(b *testing.B) {
				for b.Loop() {
					sense(b, img, opts)
				}
			})
			for _, opts.Sensing = range []measure.Sensing{measure.Adaptive, measure.DCT} {
				b.Run(fmt.Sprintf("%d/%v/recover-%s", side, ratio, opts.Sensing), func(b *testing.B) {
					m := sense(b, img, opts)
					for b.Loop() {
						solve(b, m, Options{})
					}
				})
			}
		}
	}
}
