package jpegmend

import (
	"bytes"
	"errors"
	"image"
	"image/jpeg"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// noise returns a sequential 4:2:0 file with the standard tables.
func noise(t testing.TB) []byte {
	t.Helper()
	m := image.NewRGBA(image.Rect(0, 0, 21, 18))
	random := rand.New(rand.NewPCG(1, 2))
	for i := range m.Pix {
		m.Pix[i] = byte(random.Uint32())
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, m, nil); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// restarted returns the files with restart markers that libjpeg wrote. Package
// imgio compares their pixels with libjpeg's.
func restarted(t testing.TB) (files [][]byte) {
	t.Helper()
	paths, _ := filepath.Glob("../../../imgio/testdata/lossy-*/restart*.jpg")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, data)
	}
	if len(files) == 0 {
		t.Fatal("no files")
	}
	return files
}

func TestRewritingLosesNothing(t *testing.T) {
	want, err := jpeg.Decode(bytes.NewReader(noise(t)))
	if err != nil {
		t.Fatal(err)
	}
	segments, _ := split(noise(t))
	sequential, err := makeSequential(segments)
	if err != nil {
		t.Fatal(err)
	}
	noTables := slices.DeleteFunc(segments, func(s segment) bool { return s.marker == huffmanTables })
	for name, segments := range map[string][]segment{"recoded": sequential, "without tables": noTables} {
		if got, err := Decode(join(segments)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: the pixels differ; the error is %v", name, err)
		}
	}
}

func TestALostRestartIntervalIsRefused(t *testing.T) {
	for _, data := range restarted(t) {
		first, second := bytes.LastIndex(data, []byte{0xff, 0xd0}), bytes.LastIndex(data, []byte{0xff, 0xd1})
		if second < first {
			continue
		}
		if _, err := Decode(slices.Delete(data, first, second)); err == nil {
			t.Error("the file was decoded")
		}
	}
}

func TestScansAndSegmentsAreLimited(t *testing.T) {
	segments, _ := split(noise(t))
	for limit, extra := range map[int]segment{maxScans: segments[len(segments)-1], maxSegments: {marker: 0xfe}} {
		many := slices.Concat(segments, slices.Repeat([]segment{extra}, limit))
		if _, err := Decode(join(many)); !errors.Is(err, raster.ErrUnsupported) {
			t.Errorf("over the limit of %d: %v", limit, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, data := range append(restarted(f), noise(f)) {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		config, err := jpeg.DecodeConfig(bytes.NewReader(data))
		if err != nil || config.Width > 128 || config.Height > 128 {
			return
		}
		if m, err := Decode(data); err == nil && m.Bounds().Size() != image.Pt(config.Width, config.Height) {
			t.Errorf("the header says %d×%d and the pixels are %v", config.Width, config.Height, m.Bounds())
		}
	})
}
