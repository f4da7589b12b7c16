package recover

import (
	"math"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/samples"
)

// clip returns the first frames of a part of the moving sample, where the disc's edge passes.
func clip(t *testing.T, frames int) *imgio.Image {
	const side, left, top = 64, 72, 140
	video, err := samples.Load("video")
	if err != nil {
		t.Fatal(err)
	}
	img := imgio.NewStack(side, side, frames, imgio.Uint8, imgio.Frames)
	for i := range img.Pix {
		img.Pix[i] = video.Plane(i / (side * side))[(top+i/side%side)*video.Width+left+i%side]
	}
	return img
}

// paints returns 12 bands of a picture under three paints with smooth spectra.
func paints(t *testing.T) *imgio.Image {
	picture := clip(t, 2)
	cube := imgio.NewStack(picture.Width, picture.Height, 12, imgio.Uint8, imgio.Bands)
	for i := range cube.Pix {
		x, y, band := i%cube.Width, i/cube.Width%cube.Height, i/(cube.Width*cube.Height)
		away := float64(band-5*((x+y/2)/32%3)) / 4
		cube.Pix[i] = math.Round(picture.Pix[y*cube.Width+x] * (0.2 + 0.8*math.Exp(-away*away)))
	}
	return cube
}

func recoveredPSNR(t *testing.T, img *imgio.Image, sensing measure.Options, method Method) float64 {
	t.Helper()
	m, err := measure.Image(t.Context(), img, sensing)
	if err != nil {
		t.Fatal(err)
	}
	result, err := Image(t.Context(), m, Options{Method: method})
	if err != nil {
		t.Fatal(err)
	}
	psnr, err := metric.PSNR(img, result.Image)
	if err != nil {
		t.Fatal(err)
	}
	return psnr
}

// Ten frames make one exposure of eight and one of two, which leaves a quarter of its pixels closed.
func TestEveryMethodDecodesSnapshots(t *testing.T) {
	for _, c := range []struct {
		img      *imgio.Image
		disperse int
	}{{clip(t, 10), 0}, {paints(t), 1}} {
		var psnr []float64
		for _, method := range []Method{Linear, PARNES, TV, Nonlocal} {
			psnr = append(psnr, recoveredPSNR(t, c.img, measure.Options{Sensing: measure.Snapshot, Disperse: c.disperse}, method))
		}
		if t.Log(psnr); !(min(psnr[1], psnr[2]) > psnr[0]+4 && psnr[3] > max(psnr[1], psnr[2])+2) {
			t.Errorf("%s: linear, parnes, tv and nonlocal give %.1f dB", c.img.Planes, psnr)
		}
	}
}

func TestFramesGainFromEachOtherAndLoseNothingAtCuts(t *testing.T) {
	moving, cuts := clip(t, 4), clip(t, 4)
	for frame := 1; frame < 4; frame += 2 {
		slices.Reverse(cuts.Plane(frame))
	}
	for _, sensing := range []measure.Sensing{measure.DCT, measure.Walsh} {
		for img, least := range map[*imgio.Image]float64{moving: 1, cuts: -0.1} {
			opts, squares := measure.Options{Sensing: sensing, Ratio: 0.15}, 0.0
			for c := range img.Channels {
				frame := imgio.New(img.Width, img.Height, 1, img.Depth)
				copy(frame.Pix, img.Plane(c))
				squares += math.Pow(10, -recoveredPSNR(t, frame, opts, Nonlocal)/10) / float64(img.Channels)
			}
			if gain := recoveredPSNR(t, img, opts, Nonlocal) + 10*math.Log10(squares); !(gain > least) {
				t.Errorf("%s: joining the frames gains %.2f dB, want %v", sensing, gain, least)
			}
		}
	}
}
