package imgio_test

import (
	"bytes"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/dev/testfiles"
	"github.com/parnes-cs/parnes/metric"
	"golang.org/x/image/tiff"
)

func TestOnePictureAsPeopleSaveIt(t *testing.T) {
	load := func(name string) *imgio.Image {
		img, _ := read(t, testfiles.Path(t, "files", name))
		return img
	}
	rgb, grey, deep := load("rgb.png"), load("grey.png"), load("grey12-in-16.png")
	if deep.Depth != imgio.Uint16 || slices.Max(deep.Pix) >= 4096 || slices.Max(deep.Pix) < 256 {
		t.Errorf("12-bit data came as %s up to %v", deep.Depth, slices.Max(deep.Pix))
	}
	tripled := *grey
	tripled.Channels, tripled.Pix = 3, slices.Repeat(grey.Pix, 3)
	for want, names := range map[*imgio.Image][]string{
		rgb: {"rgb-lzw.tif", "rgb-planar.tif", "rgb-tiled.tif", "rgb.bmp", "rgb.ppm", "rgb-lossless.webp",
			"rgb-opaque-alpha.png", "png-named.jpg"},
		grey: {"grey-bigtiff.tif", "grey-white-is-zero.tif", "grey-orientation6.tif", "grey-ascii.pgm", "grey.gif",
			"grey-fortran.npy"},
		&tripled: {"grey-as-rgb.png"},
		deep:     {"grey12-in-16.tif", "grey12-in-16-bigendian.tif", "grey12-in-16.pgm"},
		mapped(deep, imgio.Int16, func(v float64) float64 { return v - 2000 }): {"int16-signed.tif"},
		mapped(grey, imgio.Float32, func(v float64) float64 { return float64(float32(v / 255)) }): {
			"float32.tif", "float32.npy",
		},
	} {
		for _, name := range names {
			t.Run(name, func(t *testing.T) {
				got, warning := read(t, testfiles.Path(t, "files", name))
				compare(t, got, want, 0)
				checkWarning(t, warning, "")
				if got.Peak != want.Peak {
					t.Errorf("peak %v, want %v", got.Peak, want.Peak)
				}
			})
		}
	}
	for _, name := range []string{"rgb-progressive.jpg", "rgb-cmyk.jpg", "rgb-orientation6.jpg", "UPPER CASE é.JPG"} {
		if psnr, err := metric.PSNR(rgb, load(name)); err != nil || psnr <= 40 {
			t.Errorf("%s: %v dB, %v", name, psnr, err)
		}
	}
	first, warning := read(t, testfiles.Path(t, "files", "grey-3-pages.tif"))
	compare(t, first, grey, 0)
	checkWarning(t, warning, "3 pages")
	compare(t, tripled.Grey(), grey, 0)
}

func TestSet11IsGreyAndAgreesWithXImage(t *testing.T) {
	for _, path := range testfiles.Glob(t, "set11/*.tif") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			got, warning := read(t, path)
			checkWarning(t, warning, "")
			m, err := tiff.Decode(bytes.NewReader(contents(t, path)))
			if err != nil {
				t.Fatal(err)
			}
			want := imgio.New(m.Bounds().Dx(), m.Bounds().Dy(), 1, imgio.Uint8)
			for i := range want.Pix {
				r, _, _, _ := m.At(i%want.Width, i/want.Width).RGBA()
				want.Pix[i] = float64(r >> 8)
			}
			compare(t, got, want, 0)
		})
	}
}

// The standard library's premultiplied colours give the picture over white by
// another route.
func TestPNGSuite(t *testing.T) {
	for _, path := range testfiles.Glob(t, "pngsuite/*.png") {
		name := filepath.Base(path)
		t.Run(name, func(t *testing.T) {
			got, warning := read(t, path)
			m, err := png.Decode(bytes.NewReader(contents(t, path)))
			if err != nil {
				t.Fatal(err)
			}
			want, transparent := imgio.New(m.Bounds().Dx(), m.Bounds().Dy(), got.Channels, imgio.Uint8), ""
			if name[6:8] == "16" {
				want = imgio.New(want.Width, want.Height, want.Channels, imgio.Uint16)
			}
			kind := name[4]
			if (kind == '0' || kind == '4') && got.Channels != 1 || (kind == '2' || kind == '6') && got.Channels != 3 {
				t.Errorf("%d channels", got.Channels)
			}
			for i := range want.Width * want.Height {
				c := color.RGBA64Model.Convert(m.At(i%want.Width, i/want.Width)).(color.RGBA64)
				for k, v := range []uint16{c.R, c.G, c.B}[:want.Channels] {
					want.Plane(k)[i] = math.Round((float64(v) + 0xffff - float64(c.A)) * want.Peak / 0xffff)
				}
				if c.A != 0xffff {
					transparent = "laid over white"
				}
			}
			checkWarning(t, warning, transparent)
			compare(t, got, want, min(float64(len(transparent)), 1))
		})
	}
}

func contents(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
