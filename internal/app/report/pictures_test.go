package report

import (
	"bytes"
	"image"
	"image/jpeg"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
)

func TestEverySizeAndDepthIsReadable(t *testing.T) {
	for name, img := range map[string]*imgio.Image{
		"tiny":      ramp(3, 2, imgio.Uint8, 0, 255),
		"one pixel": ramp(1, 1, imgio.Uint8, 99, 99),
		"wide":      ramp(50_000, 2, imgio.Uint8, 0, 255),
		"tall":      ramp(2, 5000, imgio.Uint16, 0, 4095),
		"faint":     ramp(300, 200, imgio.Float64, -1e-200, 1e-200),
		"constant":  ramp(4, 4, imgio.Float32, 1e30, 1e30),
	} {
		t.Run(name, func(t *testing.T) {
			other := ramp(img.Width, img.Height, img.Depth, img.Pix[img.Width-1], img.Pix[0])
			for _, original := range []*imgio.Image{img, nil} {
				picture, err := SideBySide(Comparison{Original: original, Linear: img, Recovered: other, Method: "tv"})
				must(t, err)
				must(t, picture.Validate())
				if picture.Width < 2*leastPanel || max(picture.Width, picture.Height) > 5*mostPanel {
					t.Errorf("the picture is %d×%d", picture.Width, picture.Height)
				}
			}
			data, err := Thumbnail(img, other)
			must(t, err)
			c, err := jpeg.DecodeConfig(bytes.NewReader(data))
			if err != nil || c.Width < thumbnailWidth/2 || c.Width > thumbnailWidth || c.Height > 2*c.Width {
				t.Errorf("the thumbnail is %d×%d, %v", c.Width, c.Height, err)
			}
		})
	}
}

func reds(m *image.RGBA, y int) (row []uint8) {
	for x := range m.Rect.Dx() {
		row = append(row, m.RGBAAt(x, y).R)
	}
	return row
}

func TestRenderStretchesAndZooms(t *testing.T) {
	img := ramp(4, 4, imgio.Uint16, 1000, 4000)
	for z, want := range map[zoom][]uint8{
		{1, 1}: {0, 85, 170, 255}, {2, 1}: {0, 0, 85, 85, 170, 170, 255, 255}, {1, 3}: {85, 255},
	} {
		m := render(img, boundsOf(img), windowOf(img), z)
		if got := reds(m, m.Rect.Dy()-1); !slices.Equal(got, want) {
			t.Errorf("%v: got %v", z, got)
		}
	}
}

func TestErrorsOfOppositeSignDoNotCancelWhenReduced(t *testing.T) {
	original, img := ramp(4, 1, imgio.Uint8, 100, 100), ramp(4, 1, imgio.Uint8, 100, 100)
	img.Pix[2], img.Pix[3] = 119, 81
	m, top := errorMap(original, img, windowOf(original), zoom{1, 2})
	if got := reds(m, 0); top != 20 || got[0] != 0 || got[1] < 240 {
		t.Errorf("got %v on a scale to %v", got, top)
	}
}

func TestPanelsAreInOrder(t *testing.T) {
	flat := func(v float64) *imgio.Image { return ramp(8, 8, imgio.Uint8, v, v) }
	picture, err := SideBySide(Comparison{Original: flat(10), Linear: flat(20), Recovered: flat(10)})
	must(t, err)
	var got []float64
	for i := range 4 {
		got = append(got, picture.Pix[picture.Height/2*picture.Width+(2*i+1)*picture.Width/8])
	}
	if !slices.Equal(got, []float64{10, 20, 10, 0}) {
		t.Errorf("got %v", got)
	}
	if _, err := SideBySide(Comparison{Linear: ramp(8, 9, imgio.Uint8, 0, 0), Recovered: flat(0)}); err == nil {
		t.Error("images of different sizes were accepted")
	}
}

func TestDetailIsWhereThePictureVaries(t *testing.T) {
	img := imgio.New(40, 30, 1, imgio.Uint8)
	img.Pix[15*40+25] = 255
	if got := busiestArea(img, image.Pt(10, 10)); got != image.Rect(20, 10, 30, 20) {
		t.Errorf("got %v", got)
	}
}
