package wavelet

import (
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// dampGuesses shrinks the part of x that adaptive sensing did not measure. Those rows were left
// out because they promised little, and the more so the more were read, which the prior does not
// know. The measured part, and so the residual, stays.
func dampGuesses[T simd.Float](s *Synthesis[T], x []T) {
	p := s.p
	readings, damping := make([]T, len(p.Y)), T(guessDamping*p.Ratio)
	for b := range p.Blocks() {
		planes := p.Block(x, b)
		p.ApplyBlock(readings, planes, b)
		p.AdjointBlock(s.block, readings, b)
		vec.Combine(planes, 1-damping, planes, damping, s.block)
	}
}
