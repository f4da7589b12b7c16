package eigen

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/internal/kernel/linop/linoptest"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec/vectest"
)

func gram(n, rank int) *mat.SymDense {
	var g mat.SymDense
	g.SymOuterK(1/float64(n), mat.NewDense(n, rank, linoptest.Random(n*rank, 1)))
	return &g
}

func TestAgreesWithGonum(t *testing.T) {
	team := par.New(2)
	defer team.Close()
	for name, a := range map[string]*mat.SymDense{
		"1×1": gram(1, 1), "2×2": gram(2, 2), "full rank": gram(230, 300), "low rank": gram(50, 3),
		"zero":       mat.NewSymDense(5, nil),
		"ones":       mat.NewSymDense(17, slices.Repeat([]float64{1}, 17*17)),
		"indefinite": mat.NewSymDense(33, linoptest.Random(33*33, 2)),
	} {
		n := a.SymmetricDim()
		rows := slices.Clone(a.RawSymmetric().Data)
		values, err := Symmetric(t.Context(), rows, n, team)
		if err != nil {
			t.Fatal(name, err)
		}
		u := mat.NewDense(n, n, rows)
		var identity, diagonal mat.Dense
		identity.Mul(u, u.T())
		diagonal.Product(u, a, u.T())
		if !mat.EqualApprox(&identity, mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), 1e-13) ||
			!mat.EqualApprox(&diagonal, mat.NewDiagDense(n, values), 1e-13) {
			t.Errorf("%s: the rows are not orthonormal eigenvectors", name)
		}
		var theirs mat.EigenSym
		theirs.Factorize(a, false)
		if slices.Sort(values); !floats.EqualApprox(values, theirs.Values(nil), 1e-13) {
			t.Errorf("%s: the eigenvalues differ from gonum's", name)
		}
	}
}

func TestSweepEqualsItsTwin(t *testing.T) {
	for pairs := 1; pairs < 200; pairs++ {
		var turns []float64
		for _, angle := range linoptest.Random(pairs, 1) {
			turns = append(turns, math.Cos(angle), math.Sin(angle))
		}
		want := linoptest.Random((pairs+1)*stripWidth, 2)
		got := vectest.Guarded[float64](t, want)
		plainSweep(want, turns)
		sweep(got, turns)
		if !floats.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
			t.Fatalf("%d pairs of rows differ", pairs)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Symmetric(ctx, []float64{1}, 1, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkSymmetric(b *testing.B) {
	const n = 512
	a := gram(n, 2*n)
	b.Run("ours", func(b *testing.B) {
		for b.Loop() {
			if _, err := Symmetric(b.Context(), slices.Clone(a.RawSymmetric().Data), n, nil); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("gonum", func(b *testing.B) {
		for b.Loop() {
			new(mat.EigenSym).Factorize(a, true)
		}
	})
}
