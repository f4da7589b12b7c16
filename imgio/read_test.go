package imgio_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

func npyFile(t *testing.T, shape []int, dtype npy.DType, values ...float64) string {
	t.Helper()
	var file strings.Builder
	if err := npy.Write(&file, shape, dtype, values); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestBadFilesGetClearErrors(t *testing.T) {
	const padding = "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00"
	for _, c := range []struct {
		data  string
		kind  error
		words string
	}{
		{"", imgio.ErrDamaged, "empty"},
		{"BMW sales, 1990 to 2000\n", imgio.ErrNotImage, "not PNG"},
		{"P1,P2,P3\n1,2,3\n", imgio.ErrNotImage, "not PNG"},
		{"PK\x03\x04", imgio.ErrNotImage, "measurement file"},
		{"version https://git-lfs.github.com/spec/v1\n", imgio.ErrNotImage, "git lfs pull"},
		{"\x00\x00\x00\x18ftypheic", imgio.ErrUnsupported, "HEIC"},
		{"\x00\x00\x00\x1cftypavif", imgio.ErrUnsupported, "AVIF"},
		{"II*\x00\x10\x00\x00\x00CR\x02\x00", imgio.ErrUnsupported, "camera raw"},
		{"II*\x00" + strings.Repeat("\x00", 124) + "DICM", imgio.ErrUnsupported, "DICOM"},
		{"\xff\xd8\xff\xc1\x00\x0b\x0c" + padding, imgio.ErrUnsupported, "12-bit JPEG"},
		{"\xff\xd8\xff\xc3\x00\x0b\x10" + padding, imgio.ErrUnsupported, "lossless JPEG"},
		{"II*\x00" + padding, imgio.ErrDamaged, "directory is missing"},
		{npyFile(t, []int{0, 5}, npy.Uint8), imgio.ErrDamaged, "5×0"},
		{npyFile(t, []int{2}, npy.Uint8, 1, 2), imgio.ErrUnsupported, "shape [2]"},
		{
			npyFile(t, []int{2, 2}, npy.Float32, 0, 0, math.NaN(), math.Inf(1)),
			imgio.ErrDamaged, "2 of 4 samples are NaN or infinite, the first at row 1, column 0",
		},
		{npyFile(t, []int{1, 1, 4}, npy.Float32, 0, 0, 0, math.NaN()), imgio.ErrDamaged, "NaN"},
		{npyFile(t, []int{1, 2}, npy.Float64, -math.MaxFloat64, math.MaxFloat64), imgio.ErrDamaged, "overflows"},
	} {
		t.Run(c.words, func(t *testing.T) {
			_, _, err := decode([]byte(c.data))
			checkError(t, err, c.kind, c.words)
		})
	}
}

func TestErrorsNameThePathOnce(t *testing.T) {
	dir := t.TempDir()
	empty := filepath.Join(dir, "empty.png")
	if err := os.WriteFile(empty, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for path, kind := range map[string]error{
		filepath.Join(dir, "absent.png"): fs.ErrNotExist, dir: imgio.ErrNotImage, empty: imgio.ErrDamaged,
	} {
		_, err := imgio.ReadFile(path, imgio.ReadOptions{})
		if !errors.Is(err, kind) || strings.Count(err.Error(), path) != 1 {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestHugeHeadersAreRefusedBeforeAllocation(t *testing.T) {
	png := contents(t, "testdata/rgb/orientation6.png")
	copy(png[16:], "\x00\x01\x86\xa0\x00\x01\x86\xa0")
	binary.BigEndian.PutUint32(png[29:], crc32.ChecksumIEEE(png[12:29]))
	canvas := contents(t, "testdata/grey/animated.gif")
	copy(canvas[6:], "\xff\xff\xff\xff")
	for data, kind := range map[string]error{
		string(png):                     imgio.ErrTooLarge,
		string(canvas):                  imgio.ErrTooLarge,
		"P6 2147483647 2147483647 255 ": imgio.ErrTooLarge,
		"P6 10000 10000 255 abc":        imgio.ErrDamaged,
		strings.Replace(npyFile(t, []int{1, 1}, npy.Uint8, 0), "(1, 1), }      ", "(9999, 9999), }", 1): imgio.ErrDamaged,
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := decode([]byte(data))
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, kind) || used > 1<<20 {
			t.Errorf("%.12q: %v after allocating %d bytes", data, err, used)
		}
	}
}

type panickingReader struct{}

func (panickingReader) Read([]byte) (int, error) { panic("index out of range") }

func TestPanicBecomesError(t *testing.T) {
	_, err := imgio.Decode(panickingReader{}, imgio.ReadOptions{})
	checkError(t, err, imgio.ErrDamaged, "index out of range")
}

func TestFlippedBitInDeflateIsCaught(t *testing.T) {
	data := contents(t, "testdata/uint16/predictor-big-endian.tif")
	data[100] ^= 1 // random samples are stored as they are, so only the checksum can tell
	_, _, err := decode(data)
	checkError(t, err, imgio.ErrDamaged, "checksum")
}

func TestSmallGIFFrameLiesOnWhite(t *testing.T) {
	palette := color.Palette{color.Black, color.Gray{9}}
	frame := image.NewPaletted(image.Rect(1, 1, 3, 2), palette)
	frame.Pix[1] = 1
	var file bytes.Buffer
	err := gif.EncodeAll(&file, &gif.GIF{
		Image: []*image.Paletted{frame}, Delay: []int{0}, Config: image.Config{Width: 3, Height: 2},
	})
	if err != nil {
		t.Fatal(err)
	}
	img, warning, err := decode(file.Bytes())
	if err != nil || !slices.Equal(img.Pix, []float64{255, 255, 255, 255, 0, 9}) {
		t.Fatalf("got %v, %v", img, err)
	}
	checkWarning(t, warning, "4 of 6 pixels")
}

func TestFloatsHaveAPeak(t *testing.T) {
	for _, c := range []struct{ a, b, peak float64 }{{-1, 2, 3}, {-0.5, -0.5, 0.5}, {0, 0, 1}} {
		if img, _, err := decode([]byte(npyFile(t, []int{1, 2}, npy.Float64, c.a, c.b))); err != nil || img.Peak != c.peak {
			t.Errorf("%v: got %v, %v", c, img, err)
		}
	}
}

func TestGreyIsLuma(t *testing.T) {
	img := imgio.New(3, 1, 3, imgio.Uint8)
	img.Pix = []float64{255, 0, 0, 0, 255, 0, 0, 0, 255}
	if grey := img.Grey(); !slices.Equal(grey.Pix, []float64{76, 150, 29}) || grey.Peak != 255 {
		t.Errorf("got %v", grey)
	}
}

func TestExtensions(t *testing.T) {
	for path, want := range map[string]bool{
		"a.JPG": true, "a.b/c.PgM": true, "a.heic": true, "a.npz": false, "png": false,
	} {
		if imgio.HasImageExtension(path) != want {
			t.Errorf("HasImageExtension(%q) is not %v", path, want)
		}
	}
	for path, want := range map[string]imgio.Format{
		"a.JPEG": imgio.JPEG, "a.tiff": imgio.TIFF, "a.gif": imgio.GIF, "a.bmp": "", "a": "",
	} {
		if got, err := imgio.FormatOf(path); got != want || (err == nil) != (want != "") {
			t.Errorf("FormatOf(%q) = %q, %v", path, got, err)
		}
	}
}

// FuzzDecode reaches every format's parser. Decode hides a panic in an error, so
// the target looks for that error.
func FuzzDecode(f *testing.F) {
	for _, path := range fixtures(f, "*") {
		if !strings.Contains(path, "fuzz") && filepath.Base(path) != "want.npy" {
			f.Add(contents(f, path))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, planes := range []imgio.Planes{"", imgio.Frames, imgio.Complex} {
			checkDecoding(t, data, imgio.ReadOptions{MaxPixels: 1 << 12, Planes: planes})
		}
	})
}

func checkDecoding(t *testing.T, data []byte, opts imgio.ReadOptions) {
	img, err := imgio.Decode(bytes.NewReader(data), opts)
	if err != nil {
		if strings.Contains(err.Error(), "decoder failed") {
			t.Fatal(err)
		}
		return
	}
	if config, err := imgio.DecodeConfigWith(bytes.NewReader(data), opts); err != nil || config != configOf(img) {
		t.Fatalf("the header gives %v, %v for an image of %v", config, err, configOf(img))
	}
	if written, err := imgio.AsWritten(img, imgio.NPY); err != nil || written != img {
		t.Fatalf("the samples do not fit the depth %s: %v", img.Depth, err)
	}
}

// A countingReader counts what would be system calls on a file.
type countingReader struct {
	*strings.Reader
	calls int
}

func (r *countingReader) ReadAt(p []byte, at int64) (int, error) {
	r.calls++
	return r.Reader.ReadAt(p, at)
}

func TestAJPEGOfZerosIsRefusedInFewReads(t *testing.T) {
	r := &countingReader{Reader: strings.NewReader("\xff\xd8" + strings.Repeat("\x00", 1<<20))}
	_, err := imgio.Decode(r, imgio.ReadOptions{})
	if checkError(t, err, imgio.ErrDamaged, "ends early"); r.calls > 1000 {
		t.Errorf("%d reads for one megabyte", r.calls)
	}
}
