package imgio_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"image/gif"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

// decodeAs is decode with the given planes.
func decodeAs(data []byte, planes imgio.Planes) (img *imgio.Image, warnings string, err error) {
	opts := imgio.ReadOptions{Planes: planes, Warn: func(s string) { warnings += s }}
	img, err = imgio.Decode(bytes.NewReader(data), opts)
	return img, warnings, err
}

// ramp returns a stack whose samples count up from 0, and wrap at 251.
func ramp(width, height, channels int, depth imgio.Depth, planes imgio.Planes) *imgio.Image {
	img := imgio.NewStack(width, height, channels, depth, planes)
	for i := range img.Pix {
		img.Pix[i] = float64(i % 251)
	}
	return img
}

// encoded returns the file of an image, and the warnings about it.
func encoded(t *testing.T, img *imgio.Image, format imgio.Format) (data []byte, warnings string) {
	t.Helper()
	var file bytes.Buffer
	if err := imgio.Encode(&file, img, format, imgio.WriteOptions{Warn: func(s string) { warnings += s }}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes(), warnings
}

func TestStacksOfOtherEncoders(t *testing.T) {
	cube := contents(t, "testdata/stack/want.npy")
	want := imgio.NewStack(11, 9, 5, imgio.Uint8, imgio.Bands)
	for i, v := range cube[len(cube)-len(want.Pix):] {
		want.Plane(i % 5)[i/5] = float64(v)
	}
	for _, path := range fixtures(t, "stack") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data := contents(t, path)
			got, warning, err := decodeAs(data, imgio.Bands)
			if err != nil {
				t.Fatal(err)
			}
			compare(t, got, want, 0)
			checkWarning(t, warning, "")
			opts := imgio.ReadOptions{Planes: imgio.Bands, MaxPixels: len(want.Pix) / 3}
			if config, err := imgio.ReadConfigWith(path, opts); err != nil || config != configOf(want) {
				t.Errorf("the header gives %v, %v", config, err)
			}
			if _, err := imgio.ReadFile(path, opts); err != nil {
				t.Errorf("at the limit: %v", err)
			}
			opts.MaxPixels--
			_, err = imgio.ReadFile(path, opts)
			checkError(t, err, imgio.ErrTooLarge, "5 planes of 11×9")

			_, warning, err = decode(data)
			if !errors.Is(err, imgio.ErrStack) && !strings.HasSuffix(warning, imgio.ErrStack.Error()) {
				t.Errorf("as one picture, it gives the warning %q and the error %v", warning, err)
			}
			for n := len(data) - 1; n > 0; n -= 7 {
				if got, _, err := decodeAs(data[:n], imgio.Bands); err == nil {
					compare(t, got, want, 0)
				}
			}
		})
	}
}

func TestStacksSurviveWriting(t *testing.T) {
	for _, c := range []struct {
		format imgio.Format
		depths []imgio.Depth
	}{
		{imgio.NPY, []imgio.Depth{imgio.Uint8, imgio.Int16, imgio.Float32}},
		{imgio.TIFF, []imgio.Depth{imgio.Uint8, imgio.Int16, imgio.Float64}},
		{imgio.GIF, []imgio.Depth{imgio.Uint8}},
	} {
		for _, depth := range c.depths {
			for _, channels := range []int{1, 2, 3, 4, 30} {
				want := ramp(5, 3, channels, depth, imgio.Frames)
				data, warning := encoded(t, want, c.format)
				got, more, err := decodeAs(data, imgio.Frames)
				if err != nil {
					t.Fatal(err)
				}
				compare(t, got, want, 0)
				checkWarning(t, warning+more, "")
			}
		}
	}
}

func TestComplexImagesAreComplexArrays(t *testing.T) {
	for depth, dtype := range map[imgio.Depth]npy.DType{imgio.Float32: npy.Complex64, imgio.Float64: npy.Complex128} {
		img := imgio.NewStack(2, 1, 2, depth, imgio.Complex)
		img.Pix = []float64{3, -5, 4, 12}
		data, _ := encoded(t, img, imgio.NPY)
		r := bytes.NewReader(data)
		h, err := npy.ReadHeader(r)
		if err != nil || h.DType != dtype || !slices.Equal(h.Shape, []int{1, 2}) {
			t.Fatalf("the header is %v, %v", h, err)
		}
		if re, im, err := npy.ReadComplex(r, h); !slices.Equal(slices.Concat(re, im), img.Pix) {
			t.Errorf("the file holds %v + i%v, %v", re, im, err)
		}
		back, _, err := decodeAs(data, imgio.Complex)
		if err != nil {
			t.Fatal(err)
		}
		if compare(t, back, img, 0); !slices.Equal(back.Grey().Pix, []float64{5, 13}) {
			t.Errorf("the magnitudes are %v", back.Grey().Pix)
		}
	}
}

func TestContactSheetHasOneScale(t *testing.T) {
	img := imgio.NewStack(1, 2, 5, imgio.Float64, imgio.Bands)
	img.Pix = []float64{-1, 0, 1, 2, 3, 4, 4, 3, 2, 1}
	data, warning := encoded(t, img, imgio.PNG)
	checkWarning(t, warning, "5 planes are written as one contact sheet")
	got, _, err := decode(data)
	if err != nil {
		t.Fatal(err)
	}
	want := imgio.New(5, 2, 1, imgio.Float64)
	want.Pix = []float64{-1, 1, 3, 4, 2, 0, 2, 4, 3, 1}
	compare(t, got, mapped(want, imgio.Uint16, func(v float64) float64 { return (v + 1) * 65535 / 5 }), 0)

	img.Width, img.Height = 2, 1
	if sheet := img.Sheet(); sheet.Width != 4 || !slices.Equal(sheet.Pix, append(img.Pix, -1, -1)) {
		t.Errorf("the sheet is %v", sheet)
	}
}

func TestAsWrittenKeepsAStack(t *testing.T) {
	img := ramp(12, 20, 3, imgio.Uint16, imgio.Bands)
	for i := range img.Pix {
		img.Pix[i] *= 257
	}
	for _, format := range []imgio.Format{imgio.PNG, imgio.JPEG} {
		written, err := imgio.AsWritten(img, format)
		if err != nil {
			t.Fatal(err)
		}
		compare(t, written, img, 20*257)
		data, _ := encoded(t, img, format)
		file, _, err := decode(data)
		if err != nil {
			t.Fatal(err)
		}
		scale := 65535 / file.Peak
		compare(t, written.Sheet(), mapped(file, imgio.Uint16, func(v float64) float64 { return v * scale }), 0)
	}
}

func TestColourGIFIsScoredAsDithered(t *testing.T) {
	img, _ := read(t, "testdata/rgb/want.npy")
	data, warning := encoded(t, img, imgio.GIF)
	checkWarning(t, warning, "dithered")
	file, _, err := decode(data)
	if err != nil {
		t.Fatal(err)
	}
	written, err := imgio.AsWritten(img, imgio.GIF)
	if err != nil {
		t.Fatal(err)
	}
	compare(t, written, file, 0)
	compare(t, written, img, 80)
}

func animation(t *testing.T, width int, frames []*image.Paletted, disposal []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := gif.EncodeAll(&file, &gif.GIF{
		Image: frames, Delay: make([]int, len(frames)), Disposal: disposal, Config: image.Config{Width: width, Height: 1},
	}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestGIFFramesAreDisposedOf(t *testing.T) {
	palette := color.Palette{color.Transparent, color.Gray{1}, color.Gray{2}, color.RGBA{255, 0, 0, 255}}
	frame := func(x int, pix ...uint8) *image.Paletted {
		return &image.Paletted{Pix: pix, Stride: len(pix), Rect: image.Rect(x, 0, x+len(pix), 1), Palette: palette}
	}
	frames := []*image.Paletted{frame(0, 1, 1, 1), frame(1, 2, 0), frame(2, 3), frame(0, 2)}
	data := animation(t, 3, frames, []byte{gif.DisposalNone, gif.DisposalPrevious, gif.DisposalBackground, 0})
	img, warning, err := decodeAs(data, imgio.Frames)
	if err != nil || !slices.Equal(img.Pix, []float64{1, 1, 1, 1, 2, 1, 1, 1, 76, 2, 1, 255}) {
		t.Fatalf("got %v, %v", img, err)
	}
	checkWarning(t, warning, "over white")
	checkWarning(t, warning, "in colour")
}

func TestPlanesOfPictures(t *testing.T) {
	threePages, _ := encoded(t, ramp(2, 2, 3, imgio.Uint8, imgio.Bands), imgio.TIFF)
	planesFirst := npyFile(t, []int{2, 4, 5}, npy.Uint8, make([]float64, 40)...)
	for _, c := range []struct {
		data         []byte
		planes, want imgio.Planes
		channels     int
		warning      string
	}{
		{threePages, imgio.RGB, "", 3, ""},
		{contents(t, "testdata/transparent/rgba.npy"), "", "", 3, imgio.ErrStack.Error()},
		{contents(t, "testdata/transparent/rgba.npy"), imgio.RGB, "", 3, "over white"},
		{contents(t, "testdata/transparent/rgba.npy"), imgio.Bands, imgio.Bands, 4, ""},
		{contents(t, "testdata/transparent/straight.tif"), imgio.Bands, imgio.Bands, 4, "as alpha"},
		{contents(t, "testdata/rgb/os2.bmp"), imgio.Bands, imgio.Bands, 3, ""},
		{contents(t, "testdata/rgb/os2.bmp"), imgio.Frames, imgio.Frames, 3, "one colour picture"},
		{contents(t, "testdata/grey/8-bit.bmp"), imgio.Frames, imgio.Frames, 1, ""},
		{[]byte(planesFirst), imgio.Frames, imgio.Frames, 5, "moveaxis"},
	} {
		img, warning, err := decodeAs(c.data, c.planes)
		if err != nil || img.Planes != c.want || img.Channels != c.channels {
			t.Fatalf("%.8q as %q: got %v, %v", c.data, c.planes, img, err)
		}
		checkWarning(t, warning, c.warning)
	}
}

func TestBadStacksAreRefusedCheaply(t *testing.T) {
	const secondWidth = 8 + 248 + 4 + 2 + 8 // after the header, the first page and the start of an entry
	unlike, _ := encoded(t, ramp(2, 2, 2, imgio.Uint8, imgio.Bands), imgio.TIFF)
	unlike[secondWidth] = 1
	tooMany := ramp(1, 1, 10_001, imgio.Uint8, imgio.Bands)
	manyPages, _ := encoded(t, tooMany, imgio.TIFF)
	manyBands, _ := encoded(t, tooMany, imgio.NPY)
	dot := []*image.Paletted{image.NewPaletted(image.Rect(0, 0, 1, 1), color.Palette{color.Black})}
	hugeFrames := animation(t, 1, slices.Repeat(dot, 100), nil)
	binary.LittleEndian.PutUint32(hugeFrames[6:], 5000<<16|5000)
	for _, c := range []struct {
		data   []byte
		planes imgio.Planes
		kind   error
		words  string
	}{
		{unlike, imgio.Frames, imgio.ErrUnsupported, "page 2 of 2"},
		{manyPages, imgio.Frames, imgio.ErrTooLarge, "over 10000 planes"},
		{manyBands, imgio.Bands, imgio.ErrTooLarge, "over 10000 planes"},
		{animation(t, 1, slices.Repeat(dot, 10_001), nil), imgio.Frames, imgio.ErrTooLarge, "over 10000 planes"},
		{hugeFrames, imgio.Frames, imgio.ErrTooLarge, "100 planes of 5000×5000"},
		{contents(t, "testdata/rgb/animated.png"), imgio.Frames, imgio.ErrUnsupported, "animated PNG"},
		{contents(t, "testdata/stack/want.npy"), imgio.RGB, imgio.ErrUnsupported, "5 channels, not the 3 of RGB"},
		{contents(t, "testdata/refused/complex.npy"), imgio.Bands, imgio.ErrUnsupported, "complex"},
		{[]byte(npyFile(t, []int{1, 1, 0}, npy.Uint8)), imgio.Bands, imgio.ErrDamaged, "1×1×0"},
		{[]byte(npyFile(t, []int{1, 1, 1, 1}, npy.Uint8, 0)), imgio.Bands, imgio.ErrUnsupported, "shape"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := decodeAs(c.data, c.planes)
		runtime.ReadMemStats(&after)
		if checkError(t, err, c.kind, c.words); after.TotalAlloc-before.TotalAlloc > 32<<20 {
			t.Errorf("%s: %d bytes were allocated", c.words, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestPagesComeOneAtATime(t *testing.T) {
	stack, path := imgio.NewStack(3, 2, 5, imgio.Uint8, imgio.Frames), filepath.Join(t.TempDir(), "stack.tif")
	for i := range stack.Pix {
		stack.Pix[i] = float64(i)
	}
	if err := imgio.WriteFile(path, stack, imgio.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	var pix []float64
	enough := errors.New("enough")
	err := imgio.ReadPages(path, imgio.ReadOptions{}, func(page *imgio.Image) error {
		if pix = append(pix, page.Pix...); page.Channels != 1 || len(pix) == 24 {
			return enough
		}
		return nil
	})
	if !errors.Is(err, enough) || !slices.Equal(pix, stack.Pix[:24]) {
		t.Errorf("got %v, error %v", pix, err)
	}
}
