package recover

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// A synthesis is the operator from the wavelet coefficients of an image, or of
// its luma and chroma, to its readings times their gains.
type synthesis[T simd.Float] struct {
	p       *inverse.Problem[T]
	wavelet *dwt.Plan[T]
	gains   []T // nil for all 1
	colour  *inverse.Mixer[T]

	plane    []T
	mixed    []T // one channel's coefficients; nil for grey
	weighted []T // empty without gains
}

func newSynthesis[T simd.Float](p *inverse.Problem[T], filter dwt.Filter, gains []T) *synthesis[T] {
	n := p.Width * p.Height
	s := &synthesis[T]{
		p: p, wavelet: dwt.NewPlan[T](filter, p.Width, p.Height, p.Team), gains: gains,
		plane: huge.Make[T](n), weighted: make([]T, len(gains)),
	}
	if p.Channels == 3 {
		s.colour, s.mixed = inverse.NewMixer[T](n, p.Team), huge.Make[T](n)
	}
	return s
}

func (s *synthesis[T]) Dims() (m, n int) { return s.p.Dims() }

func (s *synthesis[T]) OrthonormalRows() bool { return s.gains == nil }

func (s *synthesis[T]) Apply(dst, x []T) {
	s.predict(dst, x)
	s.weigh(dst, dst)
}

// predict is Apply without the gains.
func (s *synthesis[T]) predict(dst, x []T) {
	for c := range s.p.Channels {
		s.render(x, c)
		s.p.ApplyChannel(dst, s.plane, c)
	}
}

func (s *synthesis[T]) Adjoint(dst, y []T) {
	y = s.weigh(s.weighted, y)
	for c := range s.p.Channels {
		s.p.AdjointChannel(s.plane, y, c)
		s.wavelet.Forward(s.p.Plane(dst, c), s.plane)
	}
	if s.colour != nil {
		s.colour.ToOpponent(dst)
	}
}

// render sets s.plane to channel c of the image with the coefficients x.
func (s *synthesis[T]) render(x []T, c int) {
	if s.colour != nil {
		s.colour.Primary(s.mixed, x, c)
		x = s.mixed
	}
	s.wavelet.Inverse(s.plane, x)
}

// weigh returns y times the gains, in dst unless there are none.
func (s *synthesis[T]) weigh(dst, y []T) []T {
	if s.gains == nil {
		return y
	}
	for i, gain := range s.gains {
		dst[i] = gain * y[i]
	}
	return dst
}

// readings returns the right-hand side that goes with the operator.
func (s *synthesis[T]) readings() []T { return s.weigh(make([]T, len(s.gains)), s.p.Y) }

// accumulate adds the image with the coefficients x to sum.
func (s *synthesis[T]) accumulate(sum, x []T) {
	for c := range s.p.Channels {
		s.render(x, c)
		total := s.p.Plane(sum, c)
		s.p.Team.Ranges(len(total), func(lo, hi int) { vec.AddScaled(total[lo:hi], total[lo:hi], 1, s.plane[lo:hi]) })
	}
}

// regrid moves to another grid, and rewrites x so that its image stays the same.
func (s *synthesis[T]) regrid(x []T, from, to shift) {
	for c := range s.p.Channels {
		s.wavelet.SetShift(from.dx, from.dy)
		s.wavelet.Inverse(s.plane, s.p.Plane(x, c))
		s.wavelet.SetShift(to.dx, to.dy)
		s.wavelet.Forward(s.p.Plane(x, c), s.plane)
	}
}
