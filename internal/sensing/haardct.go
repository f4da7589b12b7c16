package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// HaarDCT is Scrambled on the signed Haar coefficients, with no fixed row.
var HaarDCT = &Kind{
	Name: "haar-dct", Summary: "the operator of the PARNES paper", Version: 1,
	PlanBytes: 32, Traits: Traits{Seeded: true},
	Thin: smallerDraw,
	Planewise: &Planewise{
		Draw: drawHaarDCT, Outlook: evenOutlook,
		Single: haarDCTRows[float32], Double: haarDCTRows[float64],
	},
}

func haarDCTRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	return subsample[T](newHaarDCT[T](s, team), s.Pixels(), rows, team)
}

func drawHaarDCT(s Setup, m, plane int, team *par.Team) []int32 {
	return smallest(uniformKeys(s.Pixels(), s.rowGenerator(plane)), m, team)
}

// haarDCT is the scrambled DCT of the Haar coefficients, each with a random sign.
type haarDCT[T simd.Float] struct {
	haar         *dwt.Plan[T]
	signs        []int8
	scrambled    *scrambledDCT[T]
	coefficients []T
}

func newHaarDCT[T simd.Float](s Setup, team *par.Team) *haarDCT[T] {
	rng := seeded.New(s.Seed, seeded.Signs)
	signs := make([]int8, s.Pixels())
	for i := range signs {
		signs[i] = 1 - 2*int8(rng.Uint64()>>63)
	}
	return &haarDCT[T]{
		haar:         dwt.NewPlan[T](dwt.Haar, s.Width, s.Height, team),
		signs:        signs,
		scrambled:    newScrambledDCT[T](s, team),
		coefficients: huge.Make[T](s.Pixels()),
	}
}

func (t *haarDCT[T]) Forward(dst, src []T) {
	t.haar.Forward(t.coefficients, src)
	t.flipSigns()
	t.scrambled.Forward(dst, t.coefficients)
}

func (t *haarDCT[T]) Inverse(dst, src []T) {
	t.scrambled.Inverse(t.coefficients, src)
	t.flipSigns()
	t.haar.Inverse(dst, t.coefficients)
}

func (t *haarDCT[T]) flipSigns() {
	coefficients := t.coefficients[:len(t.signs)]
	for i, sign := range t.signs {
		coefficients[i] *= T(sign)
	}
}
