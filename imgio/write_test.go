package imgio_test

import (
	"bytes"
	"fmt"
	"image/png"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/metric"
	"github.com/parnes-cs/parnes/samples"
	"golang.org/x/image/tiff"
)

func encode(t *testing.T, img *imgio.Image, format imgio.Format) (data []byte, warning string) {
	t.Helper()
	var file bytes.Buffer
	if err := imgio.Encode(&file, img, format, imgio.WriteOptions{Warn: func(s string) { warning += s }}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes(), warning
}

func mustDecode(t *testing.T, data []byte) *imgio.Image {
	t.Helper()
	img, _, err := decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func sample(t testing.TB, name string) *imgio.Image {
	t.Helper()
	img, err := samples.Load(name)
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// noise returns an image that, like a recovered one, is neither rounded nor in range.
func noise(width, height, channels int, depth imgio.Depth) *imgio.Image {
	rng := rand.New(rand.NewPCG(1, 2))
	lo, hi := depth.Range()
	if depth.IsFloat() {
		lo, hi = -1e6, 1e6
	}
	return mapped(imgio.New(width, height, channels, depth), depth, func(float64) float64 {
		return lo + (hi-lo)*(1.2*rng.Float64()-0.1)
	})
}

func TestLosslessFormatsKeepDepthAndValues(t *testing.T) {
	all := []imgio.Depth{
		imgio.Uint8, imgio.Uint16, imgio.Uint32, imgio.Int8, imgio.Int16, imgio.Int32, imgio.Float32, imgio.Float64,
	}
	for format, depths := range map[imgio.Format][]imgio.Depth{imgio.PNG: all[:2], imgio.TIFF: all, imgio.NPY: all} {
		for _, depth := range depths {
			for _, size := range [][3]int{{1, 1, 1}, {1, 7, 3}, {7, 1, 1}, {181, 131, 3}} {
				t.Run(fmt.Sprint(format, depth, size), func(t *testing.T) {
					img := noise(size[0], size[1], size[2], depth)
					lo, hi := depth.Range()
					round := map[imgio.Depth]func(float64) float64{
						depth:         func(v float64) float64 { return math.RoundToEven(min(max(v, lo), hi)) },
						imgio.Float32: func(v float64) float64 { return float64(float32(v)) },
						imgio.Float64: func(v float64) float64 { return v },
					}[depth]
					want := mapped(img, depth, round)
					data, warning := encode(t, img, format)
					checkWarning(t, warning, "")
					compare(t, mustDecode(t, data), want, 0)
					written, err := imgio.AsWritten(img, format)
					if err != nil {
						t.Fatal(err)
					}
					compare(t, written, want, 0)
					compare(t, img, noise(size[0], size[1], size[2], depth), 0)
					if same, _ := imgio.AsWritten(want, format); same != want {
						t.Error("AsWritten copied an image that the file holds exactly")
					}
					img.Quantise()
					compare(t, img, want, 0)
				})
			}
		}
	}
}

// The reader is the standard library's, which checks the stream and its checksum.
func TestALargePNGIsTheSameOnAnyNumberOfCores(t *testing.T) {
	drawing := imgio.New(1023, 3073, 1, imgio.Uint8) // its last band is one row
	for i := range drawing.Pix {
		drawing.Pix[i] = float64(i / 5000 % 256)
	}
	for _, img := range []*imgio.Image{drawing, noise(700, 600, 3, imgio.Uint16)} {
		img.Quantise()
		var alone bytes.Buffer
		if err := imgio.Encode(&alone, img, imgio.PNG, imgio.WriteOptions{Jobs: 1}); err != nil {
			t.Fatal(err)
		}
		data, _ := encode(t, img, imgio.PNG)
		if !bytes.Equal(data, alone.Bytes()) {
			t.Error("the file depends on the number of cores")
		}
		compare(t, mustDecode(t, data), img, 0)
	}
}

func TestAnotherLibraryReadsOurTIFF(t *testing.T) {
	img := noise(5, 4, 3, imgio.Uint16)
	img.Quantise()
	data, _ := encode(t, img, imgio.TIFF)
	m, err := tiff.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	for i := range img.Width * img.Height {
		r, g, b, _ := m.At(i%img.Width, i/img.Width).RGBA()
		for c, v := range []uint32{r, g, b} {
			if float64(v) != img.Plane(c)[i] {
				t.Fatalf("pixel %d, channel %d is %d, want %v", i, c, v, img.Plane(c)[i])
			}
		}
	}
}

func TestOtherDepthsAreMappedOntoPNG(t *testing.T) {
	for _, c := range []struct {
		name      string
		depth     imgio.Depth
		peak      float64
		pix, file []float64
		warning   string
	}{
		{"int8", imgio.Int8, 255, []float64{-128, 0, 5}, []float64{0, 128, 133}, "-128 to 127 is written as 0 to 255"},
		{"int16", imgio.Int16, 65535, []float64{-2000, 0, 5}, []float64{30768, 32768, 32773}, "-32768 to 32767"},
		{"unit floats", imgio.Float64, 0.8, []float64{0.2, 0.6, 1}, []float64{13107, 39321, 65535}, ": 0 to 1 is"},
		{"byte floats", imgio.Float32, 200, []float64{1, 100, 201}, []float64{257, 25700, 51657}, ": 0 to 255 is"},
		{"counts", imgio.Int32, 1<<32 - 1, []float64{7, 100, 4095}, []float64{7, 100, 4095}, ": 0 to 65535 is"},
		{"signed floats", imgio.Float64, 5, []float64{-3, -2, 2}, []float64{0, 13107, 65535}, "-3 to 2 is"},
		{"faint floats", imgio.Float64, 5e-9, []float64{0, 1e-9, 5e-9}, []float64{0, 13107, 65535}, "0 to 5e-09 is"},
		{"readings", imgio.Float64, 0, []float64{0.25, 0.35, 0.75}, []float64{0, 13107, 65535}, "auto-ranged: 0.25 to 0.75"},
		{"constant readings", imgio.Float64, 0, []float64{-7, -7, -7}, []float64{0, 0, 0}, "auto-ranged"},
	} {
		t.Run(c.name, func(t *testing.T) {
			img := &imgio.Image{Width: 3, Height: 1, Channels: 1, Depth: c.depth, Peak: c.peak, Pix: c.pix}
			data, warning := encode(t, img, imgio.PNG)
			checkWarning(t, warning, c.warning)
			if got := mustDecode(t, data).Pix; !slices.Equal(got, c.file) {
				t.Errorf("the file holds %v, want %v", got, c.file)
			}
			written, err := imgio.AsWritten(img, imgio.PNG)
			if err != nil {
				t.Fatal(err)
			}
			compare(t, written, img, 1e-12*math.Abs(c.pix[2]))
		})
	}
}

// What a run reports must be what comparing its input and output files gives.
func TestAsWrittenScoresAsTheFileDoes(t *testing.T) {
	photo := sample(t, "text")
	for name, original := range map[string]*imgio.Image{
		"uint8":       photo,
		"uint16":      mapped(photo, imgio.Uint16, func(v float64) float64 { return v * 200 }),
		"int16":       mapped(photo, imgio.Int16, func(v float64) float64 { return v*200 - 9000 }),
		"unit floats": mapped(photo, imgio.Float32, func(v float64) float64 { return v / 200 }),
		"byte floats": mapped(photo, imgio.Float64, func(v float64) float64 { return v }),
	} {
		rng := rand.New(rand.NewPCG(3, 4))
		recovered := mapped(original, original.Depth, func(v float64) float64 {
			return v + original.Peak/30*rng.NormFloat64()
		})
		recovered.Peak = original.Peak
		for _, format := range []imgio.Format{imgio.PNG, imgio.JPEG, imgio.TIFF} {
			written, err := imgio.AsWritten(recovered, format)
			if err != nil {
				t.Fatal(err)
			}
			data, _ := encode(t, recovered, format)
			reported, _ := metric.PSNR(original, written)
			ofFile, err := metric.PSNR(original, mustDecode(t, data))
			if err != nil || math.Abs(reported-ofFile) > 1e-9 || reported < 25 {
				t.Errorf("%s as %s: reported %v dB, and the file has %v, %v", name, format, reported, ofFile, err)
			}
		}
	}
}

func TestJPEGWarnsOnlyOfLostDepth(t *testing.T) {
	photo := sample(t, "chelsea")
	data, warning := encode(t, photo, imgio.JPEG)
	checkWarning(t, warning, "")
	if psnr, err := metric.PSNR(photo, mustDecode(t, data)); err != nil || psnr < 40 {
		t.Errorf("%v dB, %v", psnr, err)
	}
	_, warning = encode(t, noise(2, 2, 1, imgio.Uint16), imgio.JPEG)
	checkWarning(t, warning, "JPEG cannot hold uint16")
}

func TestBadImagesWriteNothing(t *testing.T) {
	dir := t.TempDir()
	for name, img := range map[string]*imgio.Image{
		"nil.png":      nil,
		"nan.npy":      {Width: 1, Height: 1, Channels: 1, Depth: imgio.Float64, Pix: []float64{math.NaN()}},
		"short.tif":    {Width: 2, Height: 1, Channels: 1, Depth: imgio.Uint8, Pix: []float64{0}},
		"depth.tif":    {Width: 1, Height: 1, Channels: 1, Pix: []float64{0}},
		"channels.png": {Width: 1, Height: 1, Channels: 2, Depth: imgio.Uint8, Pix: []float64{0, 0}},
		"wide.jpg":     imgio.New(1<<16, 1, 1, imgio.Uint8),
		"format.bmp":   imgio.New(1, 1, 1, imgio.Uint8),
	} {
		path := filepath.Join(dir, name)
		err := imgio.WriteFile(path, img, imgio.WriteOptions{})
		if err == nil || !bytes.Contains([]byte(err.Error()), []byte(path)) {
			t.Errorf("%s: %v", name, err)
		}
	}
	if left, _ := os.ReadDir(dir); len(left) > 0 {
		t.Errorf("left %v", left)
	}
}

func BenchmarkEncode(b *testing.B) {
	for _, name := range []string{"camera", "astronaut", "phantom"} {
		img := sample(b, name)
		for _, format := range []imgio.Format{imgio.PNG, imgio.TIFF, imgio.JPEG, imgio.NPY} {
			b.Run(name+"."+string(format), func(b *testing.B) {
				var file bytes.Buffer
				for b.Loop() {
					file.Reset()
					if err := imgio.Encode(&file, img, format, imgio.WriteOptions{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(file.Len()), "file-bytes")
			})
		}
		b.Run(name+".png by the standard library", func(b *testing.B) { benchmarkStandardPNG(b, img) })
	}
}

func benchmarkStandardPNG(b *testing.B, img *imgio.Image) {
	var file bytes.Buffer
	if err := imgio.Encode(&file, img, imgio.PNG, imgio.WriteOptions{}); err != nil {
		b.Fatal(err)
	}
	m, err := png.Decode(&file)
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	for err == nil && b.Loop() {
		file.Reset()
		err = encoder.Encode(&file, m)
	}
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(file.Len()), "file-bytes")
}

func TestNewPanicsOnAnImpossibleImage(t *testing.T) {
	for _, c := range []imgio.Config{
		{Width: -2, Height: -2, Channels: 1, Depth: imgio.Uint8},
		{Width: math.MaxInt/2 + 1, Height: 4, Channels: 1, Depth: imgio.Uint8},
		{Width: 1, Height: 1, Channels: 2, Depth: imgio.Uint8},
		{Width: 1, Height: 1, Channels: 1},
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%+v is made", c)
				}
			}()
			imgio.New(c.Width, c.Height, c.Channels, c.Depth)
		}()
	}
}

func TestALargeImageIsCheckedAndRoundedThroughout(t *testing.T) {
	img := imgio.New(1501, 1499, 1, imgio.Uint8) // large enough for several cores
	for i := range img.Pix {
		img.Pix[i] = float64(i%300) + 0.25
	}
	img.Quantise()
	for i, v := range img.Pix {
		if want := float64(min(i%300, 255)); v != want {
			t.Fatalf("sample %d is %v, want %v", i, v, want)
		}
	}
	for _, at := range []int{0, len(img.Pix) / 2, len(img.Pix) - 1} {
		for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
			if img.Pix[at] = bad; img.Validate() == nil {
				t.Errorf("%v at sample %d passed", bad, at)
			}
		}
		img.Pix[at] = 0
	}
}

func TestAsWrittenFindsOneInexactSampleInALargeImage(t *testing.T) {
	img := imgio.New(1501, 1499, 1, imgio.Uint8)
	if written, err := imgio.AsWritten(img, imgio.PNG); err != nil || written != img {
		t.Fatalf("an exact image was copied, or refused: %v", err)
	}
	for _, at := range []int{0, len(img.Pix) / 2, len(img.Pix) - 1} {
		img.Pix[at] = 7.25
		if written, err := imgio.AsWritten(img, imgio.PNG); err != nil || written.Pix[at] != 7 {
			t.Errorf("sample %d was not rounded: %v", at, err)
		}
		img.Pix[at] = 0
	}
}
