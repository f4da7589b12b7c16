package measure

import (
	"flag"
	"path/filepath"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var update = flag.Bool("update", false, "write the golden files again")

// The golden files pin the format, the generator, the operators and the draws.
// Instruments that were driven by a seed or an order depend on the last.
func TestGoldenFiles(t *testing.T) {
	cases := map[string]Options{"noisy": {Sensing: Scrambled, Seed: 7, Noise: 3, Bits: 12}}
	for _, kind := range Sensings() {
		cases[string(kind)] = optionsOf(kind)
	}
	for _, order := range Orders()[1:] {
		cases["walsh-"+string(order)] = Options{Sensing: Walsh, Seed: 7, Order: order}
	}
	for name, opts := range cases {
		path, now := filepath.Join("testdata", name+".npz"), mustMeasure(t, pattern(8, 6, 3), opts)
		if *update {
			must(t, WriteFile(path, now))
		}
		then, err := ReadFile(path, ReadOptions{})
		must(t, err)
		if !reflect.DeepEqual(then.Rows, now.Rows) || !reflect.DeepEqual(then.Matrix, now.Matrix) {
			t.Errorf("%s: other rows are drawn; if that is meant, run this test with -update", name)
			continue
		}
		for c := range then.Y {
			if !floats.EqualApprox(then.Y[c], now.Y[c], 1e-10) {
				t.Errorf("%s: channel %d reads otherwise, so existing files would be misread", name, c)
			}
		}
	}
}
