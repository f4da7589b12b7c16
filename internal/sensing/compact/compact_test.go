package compact

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// drawn returns a matrix of entries drawn from the levels.
func drawn(rows, columns int, levels ...float64) *mat.Dense {
	rng, a := rand.New(rand.NewPCG(1, 2)), mat.NewDense(rows, columns, nil)
	a.Apply(func(int, int, float64) float64 { return levels[rng.IntN(len(levels))] }, a)
	return a
}

func TestNarrowTakesTheSmallestExactType(t *testing.T) {
	for _, c := range []struct {
		last    float64
		size    int
		between bool
	}{
		{1, 1, false}, {255, 1, true}, {-128, 1, true}, {256, 2, true}, {-129, 2, true}, {65535, 2, true},
		{65536, 4, true}, {0.5, 4, true}, {0.1, 8, true}, {1<<24 + 1, 8, true},
	} {
		dense := drawn(5, 40, 0, 1)
		dense.Set(4, 39, c.last) // so that the earlier rows have to be widened
		a := From(dense).Narrow()
		lo, hi := a.Range()
		if a.entries.size() != c.size || a.describe().between != c.between || !mat.Equal(a.Dense(), dense) ||
			lo != min(0, c.last) || hi != max(1, c.last) {
			t.Errorf("with %v: %T from %v to %v, %+v", c.last, a.entries, lo, hi, a.survey)
		}
	}
}

func TestRangeShowsNaNAnywhere(t *testing.T) {
	for _, at := range []int{0, 7, 199} {
		entries := drawn(5, 40, 0, 1).RawMatrix().Data
		entries[at] = math.NaN()
		if lo, hi := New(5, 40, entries).Range(); !math.IsNaN(lo) || !math.IsNaN(hi) {
			t.Errorf("NaN at %d: %v to %v", at, lo, hi)
		}
	}
}

func TestOperatorsEqualGonum(t *testing.T) {
	team := par.New(3)
	defer team.Close()
	for _, levels := range [][]float64{
		{0, 1}, {-1, 1}, {0.1, 0.7}, {3}, {0, 9, 255}, {-1, 0, 1}, {0, 1, 4095}, {0, 0.1, 1},
	} {
		for _, size := range [][2]int{{1, 1}, {257, 300}, {35, 2100}} {
			dense := drawn(size[0], size[1], levels...)
			a := From(dense).Narrow()
			linoptest.Check(t, Operator[float64](a, team), dense)

			x, want := linoptest.Random(size[1], 1), make([]float64, size[0])
			Operator[float64](a, nil).Apply(want, x)
			single, got, alone := make([]float32, size[1]), make([]float32, size[0]), make([]float32, size[0])
			vec.Convert(single, x)
			op := Operator[float32](a, team)
			if allocations := testing.AllocsPerRun(5, func() { op.Apply(got, single) }); allocations > 0 {
				t.Errorf("%v, %v: %v allocations", levels, size, allocations)
			}
			Operator[float32](a, nil).Apply(alone, single)
			wide := make([]float64, size[0])
			vec.Convert(wide, got)
			if floats.Distance(wide, want, 2) > 1e-5*floats.Norm(want, 2) || !slices.Equal(got, alone) {
				t.Errorf("%v, %v: float32 differs from float64, or depends on the cores", levels, size)
			}
		}
	}
}
