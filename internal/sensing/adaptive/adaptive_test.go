package adaptive

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var layouts = []Layout{
	{1, 1, 16, false}, {1, 37, 4, false}, {29, 14, 12, false}, {31, 17, 5, false}, {9, 7, 64, false},
	{1, 1, 8, true}, {23, 13, 8, true}, {24, 32, 32, true}, {70, 33, 4, false}, {47, 45, 4, true},
}

// textbook returns a row's pattern, with a peak of 1, from the formula in the manual.
func textbook(l Layout, row int32) []float64 {
	block, pattern := l.Block(row), make([]float64, l.Width*l.Height)
	wave := func(k, i, side int) float64 {
		if l.Walsh {
			return float64(1 - 2*(bits.OnesCount(uint(k&i))%2))
		}
		return math.Cos(math.Pi * float64(k) * (float64(i) + 0.5) / float64(side))
	}
	k := image.Pt(int(row)%l.Width, int(row)/l.Width).Sub(block.Min)
	for y := range block.Dy() {
		for x := range block.Dx() {
			pattern[(block.Min.Y+y)*l.Width+block.Min.X+x] = wave(k.X, x, block.Dx()) * wave(k.Y, y, block.Dy())
		}
	}
	return pattern
}

func noise(n int) []float64 {
	rng, values := rand.New(rand.NewPCG(1, 2)), make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

func TestTransformIsThatOfTheTextbookPatterns(t *testing.T) {
	for _, l := range layouts {
		x, transform := noise(l.Width*l.Height), NewTransform[float64](l, nil)
		spectrum := make([]float64, len(x))
		transform.Forward(spectrum, x)
		for row, got := range spectrum {
			pattern, norm := textbook(l, int32(row)), l.Norm(int32(row))
			if math.Abs(floats.Norm(pattern, 2)-norm) > 1e-9 || math.Abs(floats.Dot(pattern, x)/norm-got) > 1e-9 {
				t.Fatalf("%+v: row %d is not its pattern", l, row)
			}
		}
		if transform.Inverse(spectrum, spectrum); !floats.EqualApprox(spectrum, x, 1e-9) {
			t.Errorf("%+v: the inverse does not give the image back", l)
		}
	}
}

// scan returns the first count rows for an image with that spectrum.
func scan(l Layout, spectrum []float64, count int) (rows []int32, y []float64) {
	p := NewPlanner(l, 7, 0, 1, nil)
	for _, end := range l.Rounds() {
		if done := len(rows); done < count {
			for _, row := range p.Next(min(end, count) - done)[0] {
				rows, y = append(rows, row), append(y, spectrum[row])
			}
			p.Record(0, rows[done:], [][]float64{y[done:]})
		}
	}
	return rows, y
}

func TestAWholeScanTakesEveryRowOnceAndTheMeansFirst(t *testing.T) {
	for _, l := range layouts {
		n := l.Width * l.Height
		for _, scale := range []float64{0, 1e-300, 1, 1e130} {
			spectrum := noise(n)
			floats.Scale(scale, spectrum)
			spectrum[n/2] *= 1e8
			rows, _ := scan(l, spectrum, n)
			for i, row := range slices.Sorted(slices.Values(rows)) {
				if int(row) != i || len(rows) != n {
					t.Fatalf("%+v at a scale of %g: row %d is missing", l, scale, i)
				}
			}
			blocks := l.grid().blocks
			if slices.ContainsFunc(rows[:blocks], func(row int32) bool { return l.Mean(row) != row }) {
				t.Errorf("%+v: the first %d rows are not the blocks' means", l, blocks)
			}
		}
	}
}

func TestAShorterScanIsTheStartOfALongerOne(t *testing.T) {
	l := Layout{Width: 50, Height: 40, Side: 16}
	spectrum := noise(2000)
	all, y := scan(l, spectrum, 1500)
	for _, count := range []int{1, 35, 36, 37, 333, 1499} {
		if rows, _ := scan(l, spectrum, count); !slices.Equal(rows, all[:count]) {
			t.Errorf("a scan of %d readings takes other rows", count)
		}
	}
	// An instrument plans each round afresh, from its file.
	for _, done := range append([]int{0}, l.Rounds()[:15]...) {
		next := NextRound(l, 7, all[:done], [][]float64{y[:done]}, 1500-done)
		if !slices.Equal(next, all[done:][:len(next)]) || !slices.Contains(l.Rounds(), done+len(next)) {
			t.Errorf("the round after %d readings differs when it is planned from them", done)
		}
	}
}

func TestDrawTakesTheLeastKeys(t *testing.T) {
	g := Layout{Width: 37, Height: 21, Side: 12}.grid()
	l, faintness := newLottery(g, 5, nil), noise(g.size())
	single := make([]float32, len(faintness))
	for i, v := range faintness {
		single[i] = float32(math.Exp(v))
	}
	key := func(row int32) uint64 {
		slot := g.slot(g.site(row))
		return uint64(keyOf(l.tickets[slot]*single[slot/perCell]))<<32 + uint64(slot)
	}
	var want []int32
	for row := range int32(37 * 21) {
		want = append(want, row)
	}
	slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(key(a), key(b)) })
	for _, count := range []int{1, 50, 300, 426} {
		if got := l.draw(single, count); !slices.Equal(got, want[:count]) {
			t.Fatalf("the draw of %d is not what sorting gives", count)
		}
		for _, row := range want[:count] {
			l.remove(g.slot(g.site(row)))
		}
		want = want[count:]
	}
}

func TestReadingsGoWhereTheDetailIs(t *testing.T) {
	l := Layout{Width: 64, Height: 64, Side: 16}
	spectrum, busy := noise(64*64), image.Rect(16, 32, 32, 48)
	for row := range spectrum {
		if l.Block(int32(row)) == busy {
			spectrum[row] *= 100
		}
	}
	rows, _ := scan(l, spectrum, 400)
	if inside := slices.DeleteFunc(rows, func(row int32) bool { return l.Block(row) != busy }); len(inside) < 150 {
		t.Errorf("the one busy block of 16 gets %d of 400 readings", len(inside))
	}
}

// The time for each pixel shows how the work grows.
func BenchmarkChooseRows(b *testing.B) {
	for _, side := range []int{256, 1024, 4096} {
		b.Run(fmt.Sprint(side), func(b *testing.B) {
			l, spectrum := Layout{Width: side, Height: side, Side: 16}, noise(side*side)
			for b.Loop() {
				scan(l, spectrum, len(spectrum)/4)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(spectrum)), "ns/pixel")
		})
	}
}
