package sensing

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/sensing/compact"

	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// acquire measures a random plane by the given rows.
func acquire(s Setup, rows []int32) Acquisition {
	pix, rng := make([]float64, s.Pixels()), seeded.New(1, seeded.Noise)
	for i := range pix {
		pix[i] = rng.Normal()
	}
	y := make([]float64, len(rows))
	s.Operators([][]int32{rows}, nil)[0].Apply(y, pix)
	return Acquisition{Setup: s, Rows: [][]int32{rows}, Y: [][]float64{y}}
}

// thinned returns the rows that thinning keeps, after checking their readings.
func thinned(t *testing.T, s Setup, rows []int32, m int) []int32 {
	t.Helper()
	all := acquire(s, slices.Clone(rows))
	fewer, err := s.Kind.Thin(all, m)
	if err != nil {
		t.Fatal(err)
	}
	if len(fewer.Rows[0]) != m || !slices.Equal(fewer.Y[0], acquire(s, fewer.Rows[0]).Y[0]) {
		t.Fatalf("%s: %d readings for %d, or not those of their rows", s.Kind, len(fewer.Y[0]), m)
	}
	if !slices.Equal(all.Rows[0], rows) {
		t.Fatalf("%s: the acquisition was changed", s.Kind)
	}
	return fewer.Rows[0]
}

func TestThinningGivesASmallerDraw(t *testing.T) {
	for _, kind := range []*Kind{DCT, HaarDCT, Scrambled, Lowpass, Walsh, Fourier, Pixels} {
		s := Setup{Kind: kind, Width: 64, Height: 32, Planes: 1, Seed: 3}
		got, want := thinned(t, s, s.DrawRows(1000, 0, nil), 200), s.DrawRows(200, 0, nil)
		if !slices.Equal(got, want) {
			t.Errorf("%s: the rows differ from those of a draw of 200", kind)
		}
	}
}

func TestAnInstrumentIsThinnedInTheOrderShown(t *testing.T) {
	for _, kind := range []*Kind{Walsh, Fourier, Pixels} {
		s := Setup{Kind: kind, Width: 32, Height: 32, Planes: 1}
		rows := seeded.New(5, seeded.Permutation).Perm(s.Pixels())[:500]
		if got := thinned(t, s, rows, 90); !slices.Equal(got, rows[:90]) {
			t.Errorf("%s: not the first readings", kind)
		}
	}
}

func TestAMaskIsThinnedAllOver(t *testing.T) {
	s := Setup{Kind: Pixels, Width: 64, Height: 64, Planes: 1}
	rows := seeded.New(5, seeded.Permutation).Perm(s.Pixels())[:2000]
	slices.Sort(rows)
	var quarters [4]int
	for _, row := range thinned(t, s, rows, 400) {
		quarters[4*int(row)/s.Pixels()]++
	}
	if slices.Min(quarters[:]) < 70 {
		t.Errorf("the image's quarters keep %v of 400 pixels", quarters)
	}
}

func TestAMatrixKeepsItsFirstPatternsOnEveryBlock(t *testing.T) {
	patterns := mat.NewDense(3, 4, []float64{1, 1, 1, 1, 1, -1, 1, -1, 1, 2, 3, 4})
	s := Setup{Kind: Matrix, Width: 4, Height: 4, Planes: 1, Block: 2, Matrix: compact.From(patterns)}
	fewer, err := Matrix.Thin(acquire(s, firstRows(12)), 8)
	s.Matrix = compact.New(2, 4, patterns.RawMatrix().Data[:8])
	if want := acquire(s, firstRows(8)); err != nil || !slices.Equal(fewer.Y[0], want.Y[0]) || fewer.Setup.Rows() != 8 {
		t.Errorf("got %v (%v), want %v", fewer.Y, err, want.Y)
	}
}
