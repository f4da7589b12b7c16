package dwt

import (
	"math/bits"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A Plan transforms row-major images of one size. It owns its scratch, so it
// serves one goroutine at a time.
type Plan[T simd.Float] struct {
	width, height int
	engine        engine[T]
}

type engine[T simd.Float] interface {
	// arrange lays the grid out for shifts that are not negative.
	arrange(width, height, dx, dy int)
	forward(coefficients, image []T)
	inverse(image, coefficients []T)
}

// NewPlan returns a plan with no shift. It panics unless both sides are positive.
func NewPlan[T simd.Float](filter Filter, width, height int, team *par.Team) *Plan[T] {
	if width < 1 || height < 1 {
		panic("dwt: size is not positive")
	}
	p := &Plan[T]{width: width, height: height}
	if filter.moments == 1 {
		p.engine = newHaar[T](team)
	} else {
		p.engine = newBank[T](filter, width, team)
	}
	p.SetShift(0, 0)
	return p
}

// SetShift moves the grid dx pixels to the left and dy pixels up. Each shift
// counts modulo its side rounded up to a power of two.
func (p *Plan[T]) SetShift(dx, dy int) {
	wrap := func(d, n int) int { return d & (1<<bits.Len(uint(n-1)) - 1) }
	p.engine.arrange(p.width, p.height, wrap(dx, p.width), wrap(dy, p.height))
}

// Forward sets dst to the coefficients of the image src, without allocating.
// Both have width·height elements, and must not overlap.
func (p *Plan[T]) Forward(dst, src []T) {
	p.run(engine[T].forward, dst, src)
}

// Inverse undoes Forward, under the same conditions. It is also its adjoint.
func (p *Plan[T]) Inverse(dst, src []T) {
	p.run(engine[T].inverse, dst, src)
}

func (p *Plan[T]) run(transform func(e engine[T], dst, src []T), dst, src []T) {
	switch n := p.width * p.height; {
	case len(dst) != n || len(src) != n:
		panic("dwt: length differs from the plan's")
	case &dst[0] == &src[0]:
		panic("dwt: destination is the source")
	case n == 1:
		dst[0] = src[0]
	default:
		transform(p.engine, dst, src)
	}
}

// A shape is the size of a level's input, and of the averages that it leaves.
type shape struct{ width, height, lowWidth, lowHeight int }

func (s shape) highWidth() int { return s.width - s.lowWidth }

// bands are one level's averages and details, or their tails from some place on.
type bands[T simd.Float] struct{ low, across, down, diagonal []T }

// cut finds the details of a level among the coefficients.
func cut[T simd.Float](s shape, low, coefficients []T) bands[T] {
	down := s.width * s.lowHeight
	diagonal := down + s.lowWidth*(s.height-s.lowHeight)
	return bands[T]{low, coefficients[s.lowWidth*s.lowHeight : down], coefficients[down:diagonal],
		coefficients[diagonal : s.width*s.height]}
}

// resize returns n elements of any value, in x's memory if that is large enough.
func resize[T simd.Float](x []T, n int) []T { return slices.Grow(x[:0], n)[:n] }
