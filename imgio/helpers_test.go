package imgio_test

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
)

// read returns a file's image and its warnings, and checks it against ReadConfig.
func read(t *testing.T, path string) (*imgio.Image, string) {
	t.Helper()
	var warnings []string
	img, err := imgio.ReadFile(path, imgio.ReadOptions{Warn: func(s string) { warnings = append(warnings, s) }})
	if err != nil {
		t.Fatal(err)
	}
	if config, err := imgio.ReadConfig(path); err != nil || config != configOf(img) {
		t.Errorf("%s: ReadConfig gives %v, %v for an image of %v", path, config, err, configOf(img))
	}
	return img, strings.Join(warnings, "\n")
}

// decode returns the image in data, and its warnings.
func decode(data []byte) (img *imgio.Image, warnings string, err error) {
	img, err = imgio.Decode(bytes.NewReader(data), imgio.ReadOptions{Warn: func(s string) { warnings += s }})
	return img, warnings, err
}

func configOf(img *imgio.Image) imgio.Config {
	return imgio.Config{
		Width: img.Width, Height: img.Height, Channels: img.Channels, Depth: img.Depth, Planes: img.Planes,
	}
}

// compare fails unless got is like want, each sample within the tolerance.
func compare(t *testing.T, got, want *imgio.Image, tolerance float64) {
	t.Helper()
	if configOf(got) != configOf(want) {
		t.Fatalf("got %v, want %v", configOf(got), configOf(want))
	}
	for i, v := range want.Pix {
		if !(math.Abs(got.Pix[i]-v) <= tolerance) {
			t.Fatalf("sample %d is %v, want %v", i, got.Pix[i], v)
		}
	}
}

// mapped returns a copy of img at another depth, with f applied to each sample.
func mapped(img *imgio.Image, depth imgio.Depth, f func(float64) float64) *imgio.Image {
	out := imgio.New(img.Width, img.Height, img.Channels, depth)
	for i, v := range img.Pix {
		out.Pix[i] = f(v)
	}
	if depth.IsFloat() {
		out.Peak = slices.Max(out.Pix) - slices.Min(out.Pix)
	}
	return out
}

// checkWarning wants a warning that contains want, or none if want is empty.
func checkWarning(t *testing.T, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) || want == "" && got != "" {
		t.Errorf("warned %q, want %q", got, want)
	}
}
