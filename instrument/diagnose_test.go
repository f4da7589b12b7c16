package instrument

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
)

// simulate gives what bench does for Walsh and Fourier patterns, faster, with
// noise of that share of a typical signed reading.
func simulate(r Rig, img *imgio.Image, noise float64) []float64 {
	m := must(measure.Prepare(r.Width, r.Height, r.Patterns))
	y, whole := m.Y[0], floats.Sum(img.Pix)
	must(m.Operator(0)).Apply(y, img.Pix)
	var readings []float64
	for i, row := range m.Rows[0] {
		y[i] *= patternNorm(m, row)
		readings = append(readings, map[Encoding][]float64{
			Signed: {y[i]}, Binary: {(whole + y[i]) / 2}, Pairs: {(whole + y[i]) / 2, (whole - y[i]) / 2},
		}[r.Encoding]...)
	}
	rng, deviation := rand.New(rand.NewPCG(3, 4)), noise*spread(y)
	for i := range readings {
		readings[i] += deviation * rng.NormFloat64()
	}
	return readings
}

func TestSoundReadingsGetNoWarning(t *testing.T) {
	kinds := []measure.Options{{Sensing: measure.Fourier}}
	for _, order := range measure.Orders() {
		kinds = append(kinds, measure.Options{Sensing: measure.Walsh, Order: order})
	}
	for _, name := range samples.Names() {
		img := scene(name, 32, 32)
		for _, opts := range kinds {
			for _, opts.Ratio = range []float64{0.06, 0.25, 1} {
				for _, encoding := range []Encoding{Signed, Pairs, Binary} {
					for _, noise := range []float64{0, 0.1} {
						r := rigOf(32, 32, opts, encoding)
						if _, said := attempt(r, vector(simulate(r, img, noise))); said != "" {
							t.Error(name, opts.Sensing, opts.Order, opts.Ratio, encoding, noise, said)
						}
					}
				}
			}
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	rig := func(order measure.Order, encoding Encoding) Rig {
		return rigOf(64, 64, measure.Options{Sensing: measure.Walsh, Order: order}, encoding)
	}
	cake := func(encoding Encoding) Rig { return rig(measure.CakeCutting, encoding) }
	each := func(change func(v, whole float64) float64) func([]float64) []float64 {
		return func(readings []float64) []float64 {
			whole := readings[0]
			for i, v := range readings {
				readings[i] = change(v, whole)
			}
			return readings
		}
	}
	shuffle := func(r []float64) []float64 {
		rand.New(rand.NewPCG(1, 1)).Shuffle(len(r), func(i, j int) { r[i], r[j] = r[j], r[i] })
		return r
	}
	listed := cake(Signed)
	listed.Patterns.Order, listed.Patterns.Rows = "", must(cake(Signed).Slides()).Rows()[:500]
	shifted := listed
	shifted.Patterns.Rows = nil
	for _, row := range listed.Patterns.Rows {
		shifted.Patterns.Rows = append(shifted.Patterns.Rows, row+1)
	}
	for _, name := range []string{"camera", "astronaut", "chelsea"} {
		img := scene(name, 64, 64)
		for i, c := range []struct {
			shown, claimed Rig
			spoil          func([]float64) []float64
			says           string
		}{
			{cake(Binary), cake(Signed), nil, "Encoding binary"},
			{cake(Pairs), cake(Signed), nil, "Encoding pairs"},
			{cake(Pairs), cake(Binary), nil, "Encoding pairs"},
			{cake(Binary), cake(Pairs), nil, "Encoding binary"},
			{cake(Signed), cake(Pairs), nil, "Encoding signed"},
			{cake(Signed), cake(Binary), nil, "Encoding signed"},
			{cake(Pairs), cake(Pairs), func(r []float64) []float64 { return r[1 : len(r)-1] }, "from the second on"},
			{rig(measure.Natural, Signed), cake(Signed), nil, "Order natural"},
			{rig(measure.Sequency, Pairs), rig(measure.Natural, Pairs), nil, "Order sequency"},
			{rig(measure.Random, Binary), cake(Binary), nil, "Order random"},
			{cake(Signed), rig(measure.Natural, Signed), nil, "Order cake-cutting"},
			{cake(Signed), cake(Signed), shuffle, "another order"},
			{listed, shifted, nil, "IndexBase 1"},
			{cake(Binary), cake(Binary), each(func(v, whole float64) float64 { return v + whole/50 }), "offset"},
			{cake(Pairs), cake(Pairs), each(func(v, _ float64) float64 { return -v }), "negative"},
			{cake(Binary), cake(Binary), each(func(v, whole float64) float64 { return min(v, 0.503*whole) }), "saturate"},
			{cake(Signed), cake(Signed), each(func(_, _ float64) float64 { return 5 }), "every reading is 5"},
		} {
			readings := simulate(c.shown, img, 0.2)
			if c.spoil != nil {
				readings = c.spoil(readings)
			}
			if _, said := attempt(c.claimed, vector(readings)); !strings.Contains(said, c.says) {
				t.Errorf("%s, case %d: got %q, want %q", name, i, said, c.says)
			}
		}
	}
}

func TestTransposedBlocksAreNoticed(t *testing.T) {
	img := scene("astronaut", 80, 80)
	r := rigOf(80, 80, measure.Options{Sensing: measure.Matrix, Matrix: randomMatrix(24, 64, -1, 1), Block: 8}, Signed)
	readings := bench(r, img)
	if _, said := attempt(r, vector(slices.Clone(readings))); said != "" {
		t.Error(said)
	}
	r.Patterns.PixelOrder = measure.ByColumns
	if _, said := attempt(r, vector(readings)); !strings.Contains(said, "PixelOrder row") {
		t.Errorf("got %q", said)
	}
}
