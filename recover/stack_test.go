package recover

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
)

// stackOf returns a stack whose plane c has the value at(c, x, y).
func stackOf(side, planes int, meaning imgio.Planes, at func(c, x, y int) float64) *imgio.Image {
	img := imgio.NewStack(side, side, planes, imgio.Float64, meaning)
	for i := range img.Pix {
		img.Pix[i] = at(i/(side*side), i%side, i/side%side)
	}
	img.Peak = 255
	return img
}

// spectrum returns bands that mix the three colours of a photograph smoothly.
func spectrum(t testing.TB, side, bands int) *imgio.Image {
	photo := crop(t, "astronaut", 2*side, 2*side)
	return stackOf(side, bands, imgio.Bands, func(band, x, y int) (v float64) {
		for c := range 3 {
			away := 2*float64(band)/float64(bands-1) - float64(c)
			v += 0.7 * math.Exp(-2*away*away) * photo.Plane(c)[2*y*photo.Width+2*x]
		}
		return v
	})
}

// apart recovers each plane by itself.
func apart(t testing.TB, m *measure.Measurements, opts Options) *Result {
	var all imgio.Image
	for c := range m.Channels {
		one := *m
		one.Channels, one.Planes, one.Y, one.Rows = 1, "", m.Y[c:c+1], m.Rows[c:c+1]
		pix := all.Pix
		all = *solve(t, &one, opts).Image
		all.Pix, all.Channels, all.Planes = append(pix, all.Pix...), c+1, m.Planes
	}
	return &Result{Image: &all}
}

func TestStacksAreNeverWorseThanPlaneByPlane(t *testing.T) {
	skipIfSlow(t)
	camera := crop(t, "camera", 400, 400)
	film := func(frames int, at func(c, x, y int) (int, int)) *imgio.Image {
		return stackOf(64, frames, imgio.Frames, func(c, x, y int) float64 {
			x, y = at(c, x, y)
			return camera.Pix[(y+60)*400+x+120]
		})
	}
	scenes := map[string]*imgio.Image{
		"bands":     spectrum(t, 64, 6),
		"pan":       film(4, func(c, x, y int) (int, int) { return x + c, y }),
		"fast pan":  film(4, func(c, x, y int) (int, int) { return x + 3*c, y + 2*c }),
		"unrelated": film(4, func(c, x, y int) (int, int) { return x + c%2*100, y + c/2*130 }),
		"object": film(4, func(c, x, y int) (int, int) {
			if x -= 4 * c; x > 10 && x < 30 && y > 20 && y < 40 {
				return x + 100, y + 130
			}
			return x + 4*c, y
		}),
	}
	mask := rand.New(rand.NewPCG(1, 1)).Perm(64 * 64)[:1024]
	for name, img := range scenes {
		for kind, sensing := range map[string]measure.Options{
			"dct": {}, "noisy dct": {Noise: 10}, "scrambled": {Sensing: measure.Scrambled},
			"noisy walsh": {Sensing: measure.Walsh, Noise: 20}, "walsh": {Sensing: measure.Walsh},
			"one mask":         {Sensing: measure.Pixels, Rows: mask},
			"one random walsh": {Sensing: measure.Walsh, Rows: append(mask, 0)},
		} {
			m := sense(t, img, sensing)
			for _, method := range iterative {
				if method == Nonlocal && len(name)%2 != len(kind)%2 { // half of the slow ones will do
					continue
				}
				opts := Options{Method: method}
				gain := score(t, img, solve(t, m, opts)) - score(t, img, apart(t, m, opts))
				t.Logf("%s, %s, %s: %+.2f dB", name, kind, method, gain)
				if gain < -0.05 || name == "bands" && kind == "dct" && gain < 2 {
					t.Errorf("%s, %s, %s: joining gains %.2f dB", name, kind, method, gain)
				}
			}
		}
	}
}

func TestManyBandsAreRecoveredByTheirComponents(t *testing.T) {
	img := spectrum(t, 32, 60)
	for _, noise := range []float64{0, 15} {
		for _, known := range []bool{true, false} {
			m := sense(t, img, measure.Options{Sensing: measure.Walsh, Ratio: 0.5, Noise: noise})
			opts := Options{Method: TV}
			alone := score(t, img, apart(t, m, opts))
			m.NoiseKnown = known
			got := solve(t, m, opts)
			if want := residual(t, m, got.Image); math.Abs(got.Residual-want) > 1e-6 || want > got.Sigma+1e-3 {
				t.Errorf("noise %v: the residual is %v, said to be %v, with σ %v", noise, want, got.Residual, got.Sigma)
			}
			gain := score(t, img, got) - alone
			if gain < noise/5-0.1 || math.Abs(got.Noise-noise) > 0.5 || noise > 0 && got.Products > 500 {
				t.Errorf("noise %v, taken as %v: %d products gain %.2f dB", noise, got.Noise, got.Products, gain)
			}
		}
	}
}

func TestMotionIsNotTakenForNoise(t *testing.T) {
	const side, frames = 64, 64
	photo := crop(t, "camera", 128, 128)
	img := stackOf(side, frames, imgio.Bands, func(c, x, y int) float64 { return photo.Pix[y*128+x+c] })
	m := sense(t, img, measure.Options{Sensing: measure.Walsh, Ratio: 0.5})
	told := score(t, img, solve(t, m, Options{}))
	m.NoiseKnown = false
	if got := solve(t, m, Options{}); score(t, img, got) < told-1 {
		t.Errorf("%.1f dB with a noise of %.1f, and %.1f dB when told of none", score(t, img, got), got.Noise, told)
	}
}

func TestAHarmlessRestIsLeftOut(t *testing.T) {
	const side, bands, materials = 32, 100, 24
	photo := crop(t, "camera", 192, 192)
	img := stackOf(side, bands, imgio.Bands, func(c, x, y int) (sum float64) {
		for k := range materials { // too many to join, each fainter than the last
			level := photo.Pix[(y+k/6*side)*192+x+k%6*side]
			sum += level * math.Pow(0.8, float64(k)) * math.Cos(math.Pi*float64(k)*(float64(c)+0.5)/bands)
		}
		return sum
	})
	mask := rand.New(rand.NewPCG(1, 1)).Perm(side * side)[:300]
	m := sense(t, img, measure.Options{Sensing: measure.Pixels, Rows: mask, Noise: 3})
	m.Noise = 0 // so that nothing may be left out
	whole := solve(t, m, Options{Method: Nonlocal})
	m.NoiseKnown = false
	got := solve(t, m, Options{Method: Nonlocal})
	if gain := score(t, img, got) - score(t, img, whole); gain < 0.3 {
		t.Errorf("leaving out noise that no single band shows gains %.2f dB", gain)
	}
}

// BenchmarkManyBands sets 2,048 bands of a few materials, at 20 dB SNR, against one band.
func BenchmarkManyBands(b *testing.B) {
	img := spectrum(b, 64, 2048)
	m := sense(b, img, measure.Options{Sensing: measure.Walsh, Ratio: 0.5, SNR: new(20.0)})
	opts := Options{Jobs: 1}
	// Every 16th band stands for all.
	some := func(img *imgio.Image) *imgio.Image {
		return stackOf(64, 128, imgio.Bands, func(c, x, y int) float64 { return img.Plane(16 * c)[y*64+x] })
	}
	for _, known := range []bool{false, true} {
		b.Run(fmt.Sprint("noise known ", known), func(b *testing.B) {
			m.NoiseKnown = known
			few := *m
			few.Channels, few.Y = 128, nil
			for c := range 128 {
				few.Y = append(few.Y, m.Y[16*c])
			}
			begun := time.Now()
			alone := apart(b, &few, opts)
			oneBand := time.Since(begun).Seconds() / 128
			var joint *Result
			for b.Loop() {
				joint = solve(b, m, opts)
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/oneBand, "×one-band")
			b.ReportMetric(score(b, some(img), &Result{Image: some(joint.Image)})-score(b, some(img), alone), "dB-gained")
		})
	}
}
