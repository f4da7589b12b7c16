package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// Scrambled takes uniformly random rows of the 1-D DCT-II of the permuted pixels.
var Scrambled = &Kind{
	Name: "scrambled", Summary: "patterns like white noise", Version: 1,
	PlanBytes: 32, Traits: Traits{Seeded: true, MeanFirst: true},
	Thin: smallerDraw,
	Planewise: &Planewise{
		Draw: drawScrambled, Outlook: evenOutlook,
		Single: scrambledRows[float32], Double: scrambledRows[float64],
	},
}

func scrambledRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	return subsample[T](newScrambledDCT[T](s, team), s.Pixels(), rows, team)
}

func drawScrambled(s Setup, m, plane int, team *par.Team) []int32 {
	keys := uniformKeys(s.Pixels(), s.rowGenerator(plane))
	keys[0] = 0 // no other row sees the mean
	return smallest(keys, m, team)
}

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
