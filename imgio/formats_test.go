package imgio_test

import (
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
)

// fixtures returns the files that testdata/generate.py made with other encoders.
func fixtures(t testing.TB, folder string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", folder, "*"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no fixtures in %s: %v", folder, err)
	}
	return paths
}

// readable calls test for each fixture that is an image.
func readable(t *testing.T, test func(t *testing.T, path string)) {
	for _, path := range fixtures(t, "*") {
		name := filepath.ToSlash(path)[len("testdata/"):]
		if folder, _, _ := strings.Cut(name, "/"); folder != "refused" && folder != "fuzz" && folder != "stack" {
			t.Run(name, func(t *testing.T) { test(t, path) })
		}
	}
}

func TestFilesOfOtherEncoders(t *testing.T) {
	readable(t, func(t *testing.T, path string) {
		want, _ := read(t, filepath.Join(filepath.Dir(path), "want.npy"))
		got, warning := read(t, path)
		tolerance := 0.0
		if strings.Contains(filepath.Dir(path), "lossy") {
			tolerance = 3 // decoders round differently
		}
		compare(t, got, want, tolerance)
		wantWarning := ""
		for word, text := range map[string]string{
			"pages": "2 pages", "animated": "animated", "channels": "not used", "zero-alpha": "ignored",
			"transparent": "over white", "counts": "read as 65535 − v", "floats": "as stored, not inverted",
		} {
			if strings.Contains(path, word) && filepath.Base(path) != "want.npy" {
				wantWarning = text
			}
		}
		checkWarning(t, warning, wantWarning)
	})
}

func TestUnsupportedFilesAreRefusedByName(t *testing.T) {
	for _, path := range fixtures(t, "refused") {
		name := strings.ReplaceAll(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "_", " ")
		_, err := imgio.Decode(bytes.NewReader(contents(t, path)), imgio.ReadOptions{})
		checkError(t, err, imgio.ErrUnsupported, name)
	}
}

// A file cut anywhere must fail, unless what was lost is not part of its first picture.
func TestTruncationIsNeverMisread(t *testing.T) {
	readable(t, func(t *testing.T, path string) {
		want, _ := read(t, path)
		data := contents(t, path)
		for n := len(data) - 1; n >= 0; n -= 1 + min(n, len(data)-n)/8 {
			got, warning, err := decode(data[:n])
			switch {
			case strings.Contains(warning, "lost digits"):
			case err == nil:
				compare(t, got, want, 0)
			case !errors.Is(err, imgio.ErrDamaged) && n >= 18, strings.Contains(err.Error(), "decoder failed"):
				t.Fatalf("%d of %d bytes: %v", n, len(data), err)
			}
		}
	})
}

func TestMaxPixelsIsExact(t *testing.T) {
	readable(t, func(t *testing.T, path string) {
		const pixels = 21 * 18
		if _, err := imgio.ReadFile(path, imgio.ReadOptions{MaxPixels: pixels}); err != nil {
			t.Error(err)
		}
		_, err := imgio.ReadFile(path, imgio.ReadOptions{MaxPixels: pixels - 1})
		checkError(t, err, imgio.ErrTooLarge, "limit of 377 pixels")
	})
}

func TestStreamsReadAsFilesDo(t *testing.T) {
	readable(t, func(t *testing.T, path string) {
		want, _ := read(t, path)
		positioned := bytes.NewReader(append([]byte{0}, contents(t, path)...))
		_, _ = positioned.ReadByte()
		for _, r := range []io.Reader{bytes.NewBuffer(contents(t, path)), positioned} {
			got, err := imgio.Decode(r, imgio.ReadOptions{})
			if err != nil {
				t.Fatal(err)
			}
			compare(t, got, want, 0)
		}
	})
}

func checkError(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want %q with %q", err, kind, words)
	}
}
