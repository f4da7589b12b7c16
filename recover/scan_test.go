package recover_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

func TestALatticeShowsThroughStrongNoise(t *testing.T) {
	img := imgio.New(96, 80, 1, imgio.Float64)
	for i := range img.Pix {
		img.Pix[i] = 5 + math.Sin(float64(i%96)/4)*math.Sin(float64(i/96)/4)
	}
	m, err := measure.Image(t.Context(), img, measure.Options{Sensing: measure.Pixels, Ratio: 0.4, Noise: 1.5})
	if err != nil {
		t.Fatal(err)
	}
	run := func(opts recover.Options) (float64, string) {
		result, err := recover.Image(t.Context(), m, opts)
		if err != nil {
			t.Fatal(err)
		}
		return stat.Correlation(result.Image.Pix, img.Pix, nil), strings.Join(result.Warnings(), "\n")
	}
	for _, m.NoiseKnown = range []bool{false, true} {
		if likeness, said := run(recover.Options{}); likeness < 0.75 || !strings.Contains(said, "local mean") {
			t.Errorf("the correlation is %.2f, with the warnings %q", likeness, said)
		}
	}
	y := m.Y[0]
	rand.New(rand.NewPCG(1, 2)).Shuffle(len(y), func(i, j int) { y[i], y[j] = y[j], y[i] })
	if _, said := run(recover.Options{}); !strings.Contains(said, "little or no picture") {
		t.Errorf("shuffled readings get the warnings %q", said)
	}
}
