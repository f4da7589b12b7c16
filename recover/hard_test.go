package recover

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/solver"
)

func TestHotPixelsDoNotSpoilTheRest(t *testing.T) {
	const side = 96
	clean := drawn(side, side, imgio.Float64, func(int, int) float64 { return 0 })
	for i, v := range crop(t, "camera", side, side).Pix {
		clean.Pix[i] = v / 255
	}
	clean.Peak = 1
	for _, c := range []struct {
		count  int
		height float64
		opts   measure.Options
	}{
		{3, 1000, measure.Options{}},
		{1, -1e6, measure.Options{Noise: 0.01}},
		{20, 50, measure.Options{Sensing: measure.Scrambled}},
		{12, 1000, measure.Options{Sensing: measure.Pixels, Ratio: 0.5}},
	} {
		rng, hot := rand.New(rand.NewPCG(1, 1)), *clean
		hot.Pix = slices.Clone(clean.Pix)
		places := rng.Perm(side * side)[:c.count]
		for _, i := range places {
			hot.Pix[i] = c.height * (0.5 + rng.Float64())
		}
		for _, method := range iterative {
			want := score(t, clean, solve(t, sense(t, clean, c.opts), Options{Method: method}))
			got := solve(t, sense(t, &hot, c.opts), Options{Method: method})
			for _, i := range places {
				if c.opts.Sensing != measure.Pixels && math.Abs(got.Image.Pix[i]-hot.Pix[i]) > 1 {
					t.Errorf("%v, %s: a pixel of %v came back as %v", c, method, hot.Pix[i], got.Image.Pix[i])
				}
				got.Image.Pix[i] = clean.Pix[i]
			}
			if rest := score(t, clean, got); rest < want-1.5 {
				t.Errorf("%v, %s: the rest scores %.2f dB, and %.2f without them", c, method, rest, want)
			}
		}
	}
}

func TestNonlocalKeepsUpWithTVBesideHotColumns(t *testing.T) {
	img := crop(t, "camera", 96, 96)
	img.Depth = imgio.Float64
	for y := 20; y < 60; y++ {
		img.Pix[y*96+31], img.Pix[(y+9)*96+70] = 5e4, 2e4
	}
	m := sense(t, img, measure.Options{})
	got, tv := score(t, img, solve(t, m, Options{Method: Nonlocal})), score(t, img, solve(t, m, Options{Method: TV}))
	if got < tv {
		t.Errorf("%.1f dB, and tv %.1f", got, tv)
	}
}

func drawn(width, height int, depth imgio.Depth, at func(x, y int) float64) *imgio.Image {
	img := imgio.New(width, height, 1, depth)
	for i := range img.Pix {
		img.Pix[i] = at(i%width, i/width)
	}
	if img.Quantise(); depth.IsFloat() {
		img.Peak = slices.Max(img.Pix) - slices.Min(img.Pix)
	}
	return img
}

// hardImages are ordinary pictures that are unlike photographs.
func hardImages(t *testing.T) map[string]*imgio.Image {
	const side = 64
	rng, camera := rand.New(rand.NewPCG(2, 2)), crop(t, "camera", 256, side)
	photo := func(x, y int) float64 { return camera.Pix[y*256+(x+96)%256] }
	var stars [12][3]float64
	for i := range stars {
		stars[i] = [3]float64{side * rng.Float64(), side * rng.Float64(), 60000 * math.Pow(rng.Float64(), 4)}
	}
	sky := func(spread float64) func(x, y int) float64 {
		return func(x, y int) float64 {
			v := 300 + 5*rng.NormFloat64()
			for _, s := range stars {
				v += s[2] * math.Exp(-(math.Pow(float64(x)-s[0], 2)+math.Pow(float64(y)-s[1], 2))/(2*spread*spread))
			}
			return v
		}
	}
	glyphs := rng.Perm(side * side)
	return map[string]*imgio.Image{
		"dark 16-bit": drawn(side, side, imgio.Uint16, func(x, y int) float64 { return 100 + photo(x, y)/8 }),
		"pedestal":    drawn(side, side, imgio.Float64, func(x, y int) float64 { return 1e6 + photo(x, y)/100 }),
		"outliers": drawn(side, side, imgio.Float32, func(x, y int) float64 {
			if x/2 == 9 && y == 20 || x == 50 && y == 0 {
				return 1e5
			}
			return photo(x, y)
		}),
		"gradient":    drawn(side, side, imgio.Uint8, func(x, y int) float64 { return float64(3*x + y) }),
		"vignette":    drawn(side, side, imgio.Uint16, func(x, y int) float64 { return 6e4 - 7*float64(x*x+y*y) }),
		"sharp stars": drawn(side, side, imgio.Uint16, sky(0.4)),
		"soft stars":  drawn(side, side, imgio.Uint16, sky(1.5)),
		"nebulae":     drawn(side, side, imgio.Uint16, sky(3)),
		"screenshot": drawn(side, side, imgio.Uint8, func(x, y int) float64 {
			switch {
			case y < 9:
				return 60
			case y%12 < 7 && x > 5 && x < 50 && x%5 < 4 && glyphs[y/2*side+x]%2 == 0:
				return 0
			}
			return 255
		}),
		"strip":  drawn(256, 2, imgio.Uint8, photo),
		"column": drawn(1, side, imgio.Uint8, photo),
	}
}

func TestHardImagesNeitherStallNorFallFarBelowLinearUnannounced(t *testing.T) {
	skipIfSlow(t)
	kinds := []measure.Sensing{
		measure.DCT, measure.Scrambled, measure.HaarDCT, measure.Lowpass, measure.Walsh, measure.Fourier, measure.Pixels,
	}
	for name, img := range hardImages(t) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(uint64(len(name)), 3))
			for _, kind := range kinds {
				ratio := []float64{0.1, 0.3, 0.6}[rng.IntN(3)]
				m := sense(t, img, measure.Options{Sensing: kind, Ratio: ratio})
				// Above 50 dB, no difference shows.
				linear := min(score(t, img, solve(t, m, Options{Method: Linear})), 50)
				for _, method := range iterative {
					opts := Options{Method: method, Tol: []float64{0, 0, 0.1, 1e-2, 1e-3, 1e-4}[rng.IntN(6)], Jobs: 1}
					got := solve(t, m, opts)
					label := fmt.Sprintf("%s at %v, %s, tolerance %v", kind, ratio, method, opts.Tol)
					if got.Status != solver.Converged && got.Status != Done && (opts.Tol == 0 || got.Status == solver.Stalled) {
						t.Errorf("%s: %s after %d products", label, got.Status, got.Products)
					}
					if psnr := score(t, img, got); psnr < linear-3 && got.Warnings() == nil {
						t.Errorf("%s: %.1f dB, and linear %.1f", label, psnr, linear)
					}
				}
			}
		})
	}
}
