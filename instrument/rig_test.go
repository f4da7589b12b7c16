package instrument

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// scene returns a sample in grey, shrunk by averaging.
func scene(name string, width, height int) *imgio.Image {
	full := must(samples.Load(name)).Grey()
	step := min(full.Width/width, full.Height/height)
	img := imgio.New(width, height, 1, imgio.Float64)
	for i := range img.Pix {
		for j := range step * step {
			img.Pix[i] += full.Pix[(i/width*step+j/step)*full.Width+i%width*step+j%step] / float64(step*step)
		}
	}
	return img
}

// bench shows each slide to a detector for every block.
func bench(r Rig, img *imgio.Image) []float64 {
	s := must(r.Slides())
	blocks, _ := layout(s.m)
	across, _ := sensing.Of(s.m).Blocks()
	readings := make([]float64, blocks*s.Len())
	for i := range s.Len() {
		slide := s.Image(i)
		for j, v := range slide.Pix {
			light, block := v/slide.Peak, 0
			if r.Encoding == Signed && s.hasNegatives {
				light = 2*light - 1
			}
			if b := r.Patterns.Block; b > 0 {
				block = j/r.Width/b*across + j%r.Width/b
			}
			readings[block*s.Len()+i] += light * img.Pix[j]
		}
	}
	return readings
}

func vector(values []float64) *arrayfile.Array {
	return &arrayfile.Array{Shape: []int{len(values)}, Data: values}
}

func table(columns int, values []float64) *arrayfile.Array {
	return &arrayfile.Array{Shape: []int{len(values) / columns, columns}, Data: values}
}

func rigOf(width, height int, patterns measure.Options, encoding Encoding) Rig {
	return Rig{Width: width, Height: height, Patterns: patterns, Encoding: encoding}
}

// attempt returns the measurements, and the error or else the notes and warnings.
func attempt(r Rig, a *arrayfile.Array, dark ...float64) (*measure.Measurements, string) {
	readings := Readings{Values: &Array{Shape: a.Shape, Data: a.Data, Imag: a.Imag}}
	if dark != nil {
		readings.Dark = &Array{Data: dark}
	}
	return attemptWith(r, readings)
}

func attemptWith(r Rig, readings Readings) (*measure.Measurements, string) {
	result, err := r.Import(context.Background(), readings)
	if err != nil {
		return nil, "error: " + err.Error()
	}
	var said []string
	for _, message := range slices.Concat(result.Notes, result.Warnings) {
		said = append(said, message.Error())
	}
	return result.Sets[0], strings.Join(said, "\n")
}

// misfit returns ‖A x − y‖/‖y‖.
func misfit(m *measure.Measurements, img *imgio.Image) float64 {
	ax := make([]float64, len(m.Y[0]))
	must(m.Operator(0)).Apply(ax, img.Pix)
	return floats.Distance(ax, m.Y[0], 2) / floats.Norm(ax, 2)
}

func randomMatrix(rows, columns int, levels ...float64) *mat.Dense {
	rng, a := rand.New(rand.NewPCG(1, 2)), mat.NewDense(rows, columns, nil)
	a.Apply(func(int, int, float64) float64 { return levels[rng.IntN(len(levels))] }, a)
	return a
}

func TestReadingsOfTheSlidesFitTheScene(t *testing.T) {
	img := scene("camera", 16, 8)
	for _, opts := range []measure.Options{
		{Sensing: measure.Walsh, Ratio: 0.5},
		{Sensing: measure.Walsh, Ratio: 0.5, Order: measure.Zigzag, PixelOrder: measure.ByColumns},
		{Sensing: measure.Walsh, Rows: []int{5, 0, 5, 127}},
		{Sensing: measure.Fourier, Ratio: 1},
		{Sensing: measure.Pixels, Ratio: 0.5, Seed: 7},
		{Sensing: measure.Matrix, Matrix: randomMatrix(50, 128, 0, 1)},
		{Sensing: measure.Matrix, Matrix: randomMatrix(9, 25, -1, 0.5, 1), Block: 5, PixelOrder: measure.ByColumns},
	} {
		for _, encoding := range []Encoding{Signed, Pairs, Binary} {
			r := rigOf(16, 8, opts, encoding)
			readings := bench(r, img)
			floats.AddConst(40, readings)
			if m, said := attempt(r, vector(readings), 39, 41); said != "" || misfit(m, img) > 1e-4 {
				t.Errorf("%s, %s: %q, or the readings do not fit", opts.Sensing, encoding, said)
			}
		}
	}
}

func TestFewerReadingsAreTheFirstPatterns(t *testing.T) {
	img := scene("camera", 16, 8)
	for _, opts := range []measure.Options{
		{Sensing: measure.Walsh, Order: measure.Random}, {Sensing: measure.Fourier},
		{Sensing: measure.Matrix, Matrix: randomMatrix(50, 128, 0, 1)},
	} {
		r := rigOf(16, 8, opts, Pairs)
		m, said := attempt(r, vector(bench(r, img)[:42]))
		if m == nil || len(m.Y[0]) != 21 || misfit(m, img) > 1e-4 || (said != "") != r.listed() {
			t.Errorf("%s: %q, or the readings do not fit", opts.Sensing, said)
		}
	}
}

func TestTablesWithOneMeaning(t *testing.T) {
	img := scene("camera", 16, 8)
	flipped := func(a *arrayfile.Array) *arrayfile.Array { return table(a.Shape[0], transposed(a)) }
	pairs := rigOf(16, 8, measure.Options{Sensing: measure.Walsh}, Pairs)
	blocks := rigOf(16, 8, measure.Options{Sensing: measure.Matrix, Matrix: randomMatrix(5, 16, -1, 1), Block: 4}, Signed)
	grid := rigOf(16, 8, measure.Options{Sensing: measure.Walsh, Order: measure.Sequency, Ratio: 1}, Signed)
	byColumns := grid
	byColumns.Patterns.PixelOrder = measure.ByColumns
	for i, c := range []struct {
		rig      Rig
		readings *arrayfile.Array
	}{
		{pairs, table(2, bench(pairs, img))}, {pairs, flipped(table(2, bench(pairs, img)))},
		{blocks, table(5, bench(blocks, img))}, {blocks, flipped(table(5, bench(blocks, img)))},
		{grid, table(16, bench(grid, img))}, {byColumns, table(16, bench(grid, img))},
	} {
		if m, said := attempt(c.rig, c.readings); said != "" || misfit(m, img) > 1e-12 {
			t.Errorf("case %d: %q, or the readings do not fit", i, said)
		}
	}
}

func TestComplexReadingsAreValuesOfTheDFT(t *testing.T) {
	img := scene("camera", 6, 4)
	frequencies := []int{0, 3, 1, 23, 7, 12, 10}
	spectrum := &arrayfile.Array{Shape: []int{len(frequencies)}}
	var parts []float64
	for _, k := range frequencies {
		var re, im float64
		for i, v := range img.Pix {
			sin, cos := math.Sincos(-2 * math.Pi * (float64(k%6*(i%6))/6 + float64(k/6*(i/6))/4))
			re, im = re+v*cos, im+v*sin
		}
		spectrum.Data, spectrum.Imag, parts = append(spectrum.Data, re), append(spectrum.Imag, im), append(parts, re, im)
	}
	for _, a := range []*arrayfile.Array{spectrum, table(2, parts)} {
		m, said := attempt(rigOf(6, 4, measure.Options{Sensing: measure.Fourier, Rows: frequencies}, Signed), a)
		if said != "" || len(m.Y[0]) != 11 || misfit(m, img) > 1e-12 {
			t.Errorf("%q, or the readings do not fit", said)
		}
	}
}

func TestCountsThatDoNotFit(t *testing.T) {
	walsh := rigOf(8, 8, measure.Options{Sensing: measure.Walsh}, Signed)
	pairs := rigOf(8, 8, measure.Options{Sensing: measure.Walsh, Ratio: 0.5}, Pairs)
	blocks := rigOf(8, 8, measure.Options{Sensing: measure.Matrix, Matrix: randomMatrix(5, 16, -1, 1), Block: 4}, Signed)
	zeros := func(n int) []float64 { return make([]float64, n) }
	counted := floats.Span(zeros(64), 0, 63)
	for _, c := range []struct {
		rig      Rig
		readings *arrayfile.Array
		says     []string
	}{
		{walsh, vector(zeros(128)), []string{"error: 128 readings for 64 patterns", "Encoding pairs"}},
		{walsh, vector(zeros(65)), []string{"error: 65 readings for 64", "dark or trigger"}},
		{walsh, vector(zeros(640)), []string{"error: 640 readings for 64", "10 times"}},
		{walsh, table(2, zeros(64)), []string{"error:", "Column", "Encoding pairs"}},
		{walsh, vector([]float64{1, 9.9e37}), []string{"error: value 2", "overload"}},
		{pairs, vector(zeros(63)), []string{"error: 63 readings for 32 patterns (64 in pairs)", "odd"}},
		{pairs, vector(zeros(32)), []string{"first 16 patterns", "Encoding signed"}},
		{pairs, table(2, counted), []string{"error:", "column 1 only counts up"}},
		{blocks, table(5, zeros(45)), []string{"error: 9 lines", "4 blocks", "12x12"}},
		{blocks, vector(zeros(45)), []string{"error: 45 readings are 9 blocks", "12x12"}},
		{blocks, vector(zeros(19)), []string{"error: 19 readings", "make 20", "1 too few"}},
		{blocks, table(10, zeros(40)), []string{"error: 10 readings a block for 5", "Encoding pairs"}},
		{rigOf(12, 8, walsh.Patterns, Signed), vector(zeros(9)), []string{"error:", "powers of two"}},
	} {
		_, said := attempt(c.rig, c.readings)
		if slices.ContainsFunc(c.says, func(part string) bool { return !strings.Contains(said, part) }) {
			t.Errorf("got %q, want %q", said, c.says)
		}
	}
}

func FuzzImport(f *testing.F) {
	f.Add([]byte(strings.Repeat("readings", 16)), uint8(0), uint8(1))
	f.Add([]byte(strings.Repeat("\x00\x00\x07", 36)), uint8(7), uint8(2))
	kinds := []measure.Options{
		{Sensing: measure.Walsh}, {Sensing: measure.Fourier}, {Sensing: measure.Fourier, Rows: []int{3, 9, 200}},
		{Sensing: measure.Pixels},
		{Sensing: measure.Matrix, Matrix: randomMatrix(12, 4, 0, 1), Block: 2},
	}
	f.Fuzz(func(t *testing.T, raw []byte, kind, columns uint8) {
		if columns == 0 || len(raw) < int(columns) {
			return
		}
		values := make([]float64, len(raw)-len(raw)%int(columns))
		for i := range values {
			values[i] = float64(int8(raw[i]))
		}
		r := rigOf(16, 16, kinds[int(kind/3)%len(kinds)], Encodings()[kind%3])
		if _, said := attempt(r, table(int(columns), values)); strings.Contains(said, "NaN") || strings.Contains(said, "%!") {
			t.Error(said)
		}
	})
}
