package measure

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
)

// Golden files stand for the files that users hold, so none is ever changed or
// removed. Those of format version N are in testdata/vN.
var addGolden = flag.Bool("add-golden", false, "write the golden files that are missing")

func goldenImage() *imgio.Image { return pattern(8, 6, 3) }

func goldenFolder(version int) string { return filepath.Join("testdata", fmt.Sprint("v", version)) }

// This holds whatever rows a later release would draw.
func TestFilesOfEveryVersionKeepTheirMeaning(t *testing.T) {
	for version := 1; version <= formatVersion; version++ {
		paths, err := filepath.Glob(filepath.Join(goldenFolder(version), "*.npz"))
		if err != nil || len(paths) == 0 {
			t.Errorf("version %d has no golden files (%v)", version, err)
		}
		for _, path := range paths {
			t.Run(path, func(t *testing.T) { checkMeaning(t, path, version) })
		}
	}
}

func checkMeaning(t *testing.T, path string, version int) {
	m, err := ReadFile(path, ReadOptions{})
	must(t, err)
	if m.Sensing == KSpace {
		checkScanMeaning(t, m)
		return
	}
	if m.Sensing == Snapshot {
		checkExposureMeaning(t, m)
		return
	}
	img := goldenImage()
	if m.Version != version || m.Width != img.Width || m.Height != img.Height || m.Channels != img.Channels ||
		m.Depth != img.Depth || m.Peak != img.Peak || !m.NoiseKnown {
		t.Fatalf("the header reads as %+v", m.Header)
	}
	var misfit []float64
	for c, y := range m.Y {
		a, err := m.Operator(c)
		must(t, err)
		exact := make([]float64, len(y))
		a.Apply(exact, img.Plane(c))
		misfit = append(misfit, floats.SubTo(exact, exact, y)...)
	}
	// The only noisy files are quantised, and those record their exact error.
	if rms := floats.Norm(misfit, 2) / math.Sqrt(float64(len(misfit))); !(math.Abs(rms-m.Noise) <= 1e-10) {
		t.Errorf("the readings miss the image by %g with a noise of %g, so existing files would be misread", rms, m.Noise)
	}
}

// Instruments that were driven by a seed or an order depend on the draws.
func TestOptionsGiveTheGoldenMeasurements(t *testing.T) {
	cases := map[string]Options{"noisy": {Sensing: Scrambled, Seed: 7, Noise: 3, Bits: 12}}
	for _, kind := range planewiseSensings() {
		cases[string(kind)] = optionsOf(kind)
	}
	cases["bands-dct"], cases["frames-walsh"] = optionsOf(DCT), optionsOf(Walsh)
	// An adaptive scan may be continued on another machine, and its blocks differ in size here.
	cases["adaptive"] = Options{Sensing: Adaptive, Seed: 7, Block: 5, Ratio: 0.6}
	cases["adaptive-walsh"] = Options{Sensing: AdaptiveWalsh, Seed: 7, Block: 4, Ratio: 0.6}
	cases["frames-snapshot"] = Options{Sensing: Snapshot, Seed: 7, Ratio: 0.5}
	cases["bands-snapshot"] = Options{Sensing: Snapshot, Seed: 7, Disperse: 2}
	for _, order := range Orders()[1:] {
		cases["walsh-"+string(order)] = Options{Sensing: Walsh, Seed: 7, Order: order}
	}
	for name, opts := range cases {
		img := goldenImage()
		if planes, _, _ := strings.Cut(name, "-"); imgio.Planes(planes).IsStack() {
			img.Planes = imgio.Planes(planes)
		}
		now := mustMeasure(t, img, opts)
		path := filepath.Join(goldenFolder(now.Version), name+".npz")
		if _, err := os.Stat(path); *addGolden && errors.Is(err, fs.ErrNotExist) {
			must(t, os.MkdirAll(filepath.Dir(path), 0o750))
			must(t, WriteFile(path, now))
		}
		then, err := ReadFile(path, ReadOptions{})
		must(t, err)
		if !reflect.DeepEqual(then.Rows, now.Rows) || !reflect.DeepEqual(then.Matrix, now.Matrix) {
			t.Errorf("%s: other rows are drawn; give the new draw a new option or format version", name)
			continue
		}
		for c := range then.Y {
			if !floats.EqualApprox(then.Y[c], now.Y[c], 1e-10) {
				t.Errorf("%s: channel %d has other readings", name, c)
			}
		}
	}
}
