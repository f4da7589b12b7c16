package wavelet

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/samples"
)

func TestRunsCoverTheSpectrumBandByBand(t *testing.T) {
	for _, size := range [][2]int{{1, 1}, {1, 9}, {3, 1}, {16, 16}, {37, 5}} {
		width, height, next := size[0], size[1], 0
		for v := range height {
			eachRun(width, height, v, func(band, from, to int) {
				for i := from; i < to; i, next = i+1, next+1 {
					if want := bands / 2 * (i%width*height + i/width*width) / (width * height); i != next || band != want {
						t.Fatalf("%v: index %d in band %d, want %d in %d", size, i, band, next, want)
					}
				}
			})
		}
		if next != width*height {
			t.Errorf("%v: %d indices", size, next)
		}
	}
}

func TestRightGuessesAreNotShrunk(t *testing.T) {
	phantom, err := samples.Load("phantom")
	if err != nil {
		t.Fatal(err)
	}
	camera, err := samples.Load("camera")
	if err != nil {
		t.Fatal(err)
	}
	stripes := imgio.New(128, 128, 1, imgio.Uint8) // its spectrum lies on one axis, which samples mostly miss
	for i := range stripes.Pix {
		stripes.Pix[i] = float64(i / 128 / 7 % 2 * 200)
	}
	for _, img := range []*imgio.Image{phantom, stripes, camera} {
		for seed := range uint64(4) {
			pix := slices.Clone(img.Pix)
			s := sensing.Setup{Kind: sensing.DCT, Width: img.Width, Height: img.Height, Seed: seed}
			shrinkUnmeasured(pix, make([]float64, len(pix)), img.Width, s.DrawRows(s.Pixels()/10, 0, nil), nil)
			if change := floats.Distance(pix, img.Pix, math.Inf(1)); change > 1e-9 {
				t.Errorf("a %d×%d image, seed %d, moves by %g", img.Width, img.Height, seed, change)
			}
		}
	}
}
