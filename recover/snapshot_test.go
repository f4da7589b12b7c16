package recover

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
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

func sensed(t *testing.T, img *imgio.Image, opts measure.Options) *measure.Measurements {
	t.Helper()
	m, err := measure.Image(t.Context(), img, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// missed returns the distance between pixels and their recovery.
func missed(t *testing.T, pix []float64, m *measure.Measurements, method Method) float64 {
	t.Helper()
	result, err := Image(t.Context(), m, Options{Method: method})
	if err != nil {
		t.Fatal(err)
	}
	return floats.Distance(pix, result.Image.Pix, 2)
}

// Ten frames make one exposure of eight and one of two, which leaves a quarter of its pixels closed.
func TestEveryMethodDecodesSnapshots(t *testing.T) {
	for _, c := range []struct {
		img      *imgio.Image
		disperse int
	}{{clip(t, 10), 0}, {paints(t), 1}} {
		m, gains := sensed(t, c.img, measure.Options{Sensing: measure.Snapshot, Disperse: c.disperse}), []float64{}
		for _, method := range []Method{PARNES, TV, Nonlocal} {
			gains = append(gains, 20*math.Log10(missed(t, c.img.Pix, m, Linear)/missed(t, c.img.Pix, m, method)))
		}
		if !(min(gains[0], gains[1]) > 4 && gains[2] > max(gains[0], gains[1])+2) {
			t.Errorf("%s: parnes, tv and nonlocal gain %.1f dB over linear", c.img.Planes, gains)
		}
	}
}

func TestFramesGainFromEachOtherAndLoseNothingAtCuts(t *testing.T) {
	moving, cuts := clip(t, 4), clip(t, 4)
	for frame := 1; frame < 4; frame += 2 {
		slices.Reverse(cuts.Plane(frame))
	}
	for _, sensing := range []measure.Sensing{measure.DCT, measure.Walsh} {
		for img, least := range map[*imgio.Image]float64{moving: 0.5, cuts: -0.02} {
			m, apart := sensed(t, img, measure.Options{Sensing: sensing, Ratio: 0.15}), 0.0
			for c := range img.Channels {
				frame := *m
				frame.Channels, frame.Planes, frame.Y, frame.Rows = 1, "", m.Y[c:c+1], m.Rows[c:c+1]
				apart = math.Hypot(apart, missed(t, img.Plane(c), &frame, Nonlocal))
			}
			if gain := 20 * math.Log10(apart/missed(t, img.Pix, m, Nonlocal)); !(gain > least) {
				t.Errorf("%s: joining the frames gains %.2f dB, want %v", sensing, gain, least)
			}
		}
	}
}
