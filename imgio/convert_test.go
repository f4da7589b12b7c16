package imgio_test

import (
	"bytes"
	"image"
	"image/color"
	"image/color/palette"
	"image/draw"
	"image/png"
	"math/rand/v2"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
)

// foreign hides the type of an image.
type foreign struct{ image.Image }

func TestFromImageAgreesWithAt(t *testing.T) {
	bounds, part := image.Rect(-2, 1, 9, 8), image.Rect(1, 3, 6, 7)
	random := rand.New(rand.NewPCG(1, 2))
	noise := image.NewNRGBA64(bounds)
	for i := range noise.Pix {
		noise.Pix[i] = byte(random.Uint32())
	}
	video := image.NewYCbCr(bounds, image.YCbCrSubsampleRatio420)
	copy(video.Y, noise.Pix)
	copy(video.Cb, noise.Pix[100:])
	copy(video.Cr, noise.Pix[200:])
	type canvas interface {
		draw.Image
		SubImage(image.Rectangle) image.Image
	}
	filled := func(m canvas) image.Image {
		draw.Draw(m, bounds, noise, bounds.Min, draw.Src)
		return m.SubImage(part)
	}
	for _, c := range []struct {
		m        image.Image
		channels int
		depth    imgio.Depth
	}{
		{filled(image.NewGray(bounds)), 1, imgio.Uint8},
		{filled(image.NewGray16(bounds)), 1, imgio.Uint16},
		{filled(image.NewRGBA(bounds)), 3, imgio.Uint8},
		{filled(image.NewRGBA64(bounds)), 3, imgio.Uint16},
		{filled(image.NewNRGBA(bounds)), 3, imgio.Uint8},
		{filled(image.NewNRGBA64(bounds)), 3, imgio.Uint16},
		{filled(image.NewCMYK(bounds)), 3, imgio.Uint8},
		{filled(image.NewPaletted(bounds, palette.WebSafe)), 3, imgio.Uint8},
		{video.SubImage(part), 3, imgio.Uint8},
	} {
		want := imgio.New(part.Dx(), part.Dy(), c.channels, c.depth)
		for i := range part.Dx() * part.Dy() {
			r, g, b, a := c.m.At(part.Min.X+i%part.Dx(), part.Min.Y+i/part.Dx()).RGBA()
			for k, v := range []uint32{r, g, b}[:c.channels] {
				want.Plane(k)[i] = float64(v+0xffff-a) * want.Peak / 0xffff
			}
		}
		for _, m := range []image.Image{c.m, foreign{c.m}} {
			got, err := imgio.FromImage(m, imgio.ReadOptions{})
			if err != nil {
				t.Fatalf("%T: %v", c.m, err)
			}
			compare(t, got, want, 1.5)
		}
	}
}

func TestFromImageRefusesNoPixelsAndEndlessOnes(t *testing.T) {
	for _, m := range []image.Image{nil, &image.Gray{}, image.NewUniform(color.White)} {
		if _, err := imgio.FromImage(m, imgio.ReadOptions{}); err == nil {
			t.Errorf("%T was converted", m)
		}
	}
}

func TestToImageIsWhatPNGHolds(t *testing.T) {
	for _, depth := range []imgio.Depth{imgio.Uint8, imgio.Uint16, imgio.Float32} {
		for _, img := range []*imgio.Image{
			ramp(7, 5, 1, depth, ""), ramp(7, 5, 3, depth, ""), ramp(7, 5, 3, depth, imgio.Bands),
		} {
			data, _ := encoded(t, img, imgio.PNG)
			want, err := png.Decode(bytes.NewReader(data))
			if err != nil {
				t.Fatal(err)
			}
			got, err := imgio.ToImage(img, imgio.WriteOptions{})
			if err != nil || got.Bounds() != want.Bounds() {
				t.Fatalf("%v: got %v, %v", configOf(img), got, err)
			}
			for i := range want.Bounds().Dx() * want.Bounds().Dy() {
				if x, y := i%want.Bounds().Dx(), i/want.Bounds().Dx(); got.At(x, y) != want.At(x, y) {
					t.Fatalf("%v: pixel %d is %v, want %v", configOf(img), i, got.At(x, y), want.At(x, y))
				}
			}
		}
	}
}
