package wavelet

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// A Synthesis is the operator from the wavelet coefficients of an image's
// components to its readings times their gains.
type Synthesis[T simd.Float] struct {
	p       *inverse.Problem[T]
	wavelet *dwt.Plan[T]
	gains   []T // nil for all 1
	mixer   *inverse.Mixer[T]

	block    []T // the planes of one block of the problem
	mixed    []T // one plane's coefficients; nil without a mixer
	weighted []T // empty without gains
}

// NewSynthesis returns the operator on the unshifted grid.
func NewSynthesis[T simd.Float](p *inverse.Problem[T], filter dwt.Filter, gains []T) *Synthesis[T] {
	n := p.Width * p.Height
	s := &Synthesis[T]{
		p: p, wavelet: dwt.NewPlan[T](filter, p.Width, p.Height, p.Team), gains: gains,
		mixer: inverse.NewMixer[T](p.Joint, n, p.Team),
		block: huge.Scratch[T](n * p.Span()), weighted: make([]T, len(gains)),
	}
	if s.mixer != nil {
		s.mixed = huge.Scratch[T](n)
	}
	return s
}

// Dims implements linop.Operator.
func (s *Synthesis[T]) Dims() (m, n int) { return s.p.Dims() }

// OrthonormalRows reports whether A Aᵀ = I.
func (s *Synthesis[T]) OrthonormalRows() bool { return s.gains == nil && s.p.OrthonormalRows() }

// Apply implements linop.Operator.
func (s *Synthesis[T]) Apply(dst, x []T) {
	s.Predict(dst, x)
	s.weigh(dst, dst)
}

// Predict is Apply without the gains.
func (s *Synthesis[T]) Predict(dst, x []T) {
	for b, span := 0, s.p.Span(); b < s.p.Blocks(); b++ {
		for k := range span {
			s.render(s.p.Plane(s.block, k), x, b*span+k)
		}
		s.p.ApplyBlock(dst, s.block, b)
	}
}

// Adjoint implements linop.Operator.
func (s *Synthesis[T]) Adjoint(dst, y []T) {
	y = s.weigh(s.weighted, y)
	for b, span := 0, s.p.Span(); b < s.p.Blocks(); b++ {
		s.p.AdjointBlock(s.block, y, b)
		for k := range span {
			s.wavelet.Forward(s.p.Plane(dst, b*span+k), s.p.Plane(s.block, k))
		}
	}
	s.mixer.ToComponents(dst)
}

// render sets dst to plane c of the image with the coefficients x.
func (s *Synthesis[T]) render(dst, x []T, c int) {
	coefficients := s.p.Plane(x, c)
	if s.mixer != nil {
		s.mixer.Plane(s.mixed, x, c)
		coefficients = s.mixed
	}
	s.wavelet.Inverse(dst, coefficients)
}

// weigh returns y times the gains, in dst unless there are none.
func (s *Synthesis[T]) weigh(dst, y []T) []T {
	if s.gains == nil {
		return y
	}
	for i, gain := range s.gains {
		dst[i] = gain * y[i]
	}
	return dst
}

// Readings returns the right-hand side that goes with the operator.
func (s *Synthesis[T]) Readings() []T { return s.weigh(make([]T, len(s.gains)), s.p.Y) }

// accumulate adds the image with the coefficients x to sum.
func (s *Synthesis[T]) accumulate(sum, x []T) {
	plane := s.p.Plane(s.block, 0)
	for c := range s.p.Channels {
		s.render(plane, x, c)
		total := s.p.Plane(sum, c)
		s.p.Team.Ranges(len(total), func(lo, hi int) { vec.AddScaled(total[lo:hi], total[lo:hi], 1, plane[lo:hi]) })
	}
}

// regrid moves to another grid, and rewrites x so that its image stays the same.
func (s *Synthesis[T]) regrid(x []T, from, to shift) {
	plane := s.p.Plane(s.block, 0)
	for c := range s.p.Channels {
		s.wavelet.SetShift(from.dx, from.dy)
		s.wavelet.Inverse(plane, s.p.Plane(x, c))
		s.wavelet.SetShift(to.dx, to.dy)
		s.wavelet.Forward(s.p.Plane(x, c), plane)
	}
}
