package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/transform/dct"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
	"github.com/parnes-cs/parnes/internal/transform/walsh"
)

// A transform is an orthonormal n×n matrix, of which sensing keeps some rows.
// Forward keeps src; Inverse must accept dst and src being the same slice.
type transform[T simd.Float] interface {
	Forward(dst, src []T)
	Inverse(dst, src []T)
}

func newTransform[T simd.Float](s Setup, team *par.Team) transform[T] {
	switch s.Kind {
	case DCT, Lowpass:
		return dct.NewPlan2D[T](s.Width, s.Height, team)
	case Scrambled:
		return newScrambledDCT[T](s, team)
	case HaarDCT:
		return newHaarDCT[T](s, team)
	case Walsh:
		return walsh.NewPlan[T](s.Width, s.Height, team)
	case Pixels:
		return identity[T]{}
	}
	panic("sensing: unknown kind " + s.Kind)
}

type identity[T simd.Float] struct{}

func (identity[T]) Forward(dst, src []T) { copy(dst, src) }

func (identity[T]) Inverse(dst, src []T) { copy(dst, src) }

// scrambledDCT is the 1-D DCT of src[perm[0]], src[perm[1]], ….
type scrambledDCT[T simd.Float] struct {
	perm    []int32
	plan    *dct.Plan[T]
	scratch []T
}

func newScrambledDCT[T simd.Float](s Setup, team *par.Team) *scrambledDCT[T] {
	n := s.Pixels()
	return &scrambledDCT[T]{
		perm:    seeded.New(s.Seed, seeded.Permutation).Perm(n),
		plan:    dct.NewPlan[T](n, team),
		scratch: huge.Make[T](n),
	}
}

func (t *scrambledDCT[T]) Forward(dst, src []T) {
	gather(t.scratch, src, t.perm)
	t.plan.Forward(dst, t.scratch)
}

func (t *scrambledDCT[T]) Inverse(dst, src []T) {
	t.plan.Inverse(t.scratch, src)
	scatter(dst, t.scratch, t.perm)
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
