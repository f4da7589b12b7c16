// Package walsh computes the 2-D Walsh–Hadamard transform and orders its
// patterns.
//
// Where both sides are powers of two, coefficient k belongs to row k of
// Sylvester's Hadamard matrix, laid out row by row. Any other side is cut into
// segments whose lengths are its binary digits, longest first (300 is 256 + 32 +
// 8 + 4), and each tile is transformed on its own. The transform so stays
// orthonormal, with no padding.
package walsh

import (
	"math"
	"math/bits"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// bandSamples is about the size of a piece of work, which stays in cache.
const bandSamples = 1 << 15

// A Plan computes the orthonormal transform of row-major images of one size. It
// serves one goroutine at a time.
type Plan[T simd.Float] struct {
	width, height int
	band          int // rows in a piece: a power of four
	team          *par.Team

	// The call in progress, and the tasks that serve it.
	dst, src           []T
	span               int
	bandTask, spanTask func(worker, i int)
}

// NewPlan returns a plan for images of the given size, which must be positive.
func NewPlan[T simd.Float](width, height int, team *par.Team) *Plan[T] {
	p := &Plan[T]{width: width, height: height, band: 1, team: team}
	for 4*p.band*width <= bandSamples {
		p.band *= 4
	}
	p.bandTask, p.spanTask = p.transformBand, p.joinBands
	return p
}

// Forward sets dst to the transform of src. dst may be src.
func (p *Plan[T]) Forward(dst, src []T) {
	if n := p.width * p.height; len(dst) != n || len(src) != n {
		panic("walsh: slices do not fit the plan")
	}
	p.dst, p.src = dst, src
	p.team.Do((p.height+p.band-1)/p.band, p.bandTask)
	for p.span = p.band; 2*p.span <= p.height; p.span *= 4 {
		p.team.Do(p.span/p.band, p.spanTask)
	}
	p.dst, p.src = nil, nil
}

// Inverse is Forward, as the transform is symmetric.
func (p *Plan[T]) Inverse(dst, src []T) { p.Forward(dst, src) }

// transformBand transforms a band's rows, then its columns as far as they lie in it.
func (p *Plan[T]) transformBand(_, i int) {
	first, end := i*p.band, min((i+1)*p.band, p.height)
	for y := first; y < end; y++ {
		_, tall := segment(y, p.height)
		dst, src := p.dst[y*p.width:(y+1)*p.width], p.src[y*p.width:(y+1)*p.width]
		for len(src) > 0 {
			_, wide := segment(0, len(src))
			transformLine(dst[:wide], src[:wide], T(1/math.Sqrt(float64(wide*tall))))
			dst, src = dst[wide:], src[wide:]
		}
	}
	for span := 1; span < p.band; span *= 4 {
		twoStages(p.dst[first*p.width:], span*p.width, span*p.width, (end-first)/span)
	}
}

// joinBands runs two column stages on the i-th band of every span of rows.
func (p *Plan[T]) joinBands(_, i int) {
	size := p.band * p.width
	twoStages(p.dst[i*size:], p.span*p.width, size, p.height/p.span)
}

func transformLine[T simd.Float](dst, src []T, scale T) {
	for span := leaves(dst, src, scale); span < len(dst); span *= 4 {
		twoStages(dst, span, span, len(dst)/span)
	}
}

// twoStages runs the stages of distance span and 2·span on the first count
// elements of each of that many spans. Spans left over belong to shorter
// segments, and take part in one stage or none.
func twoStages[T simd.Float](x []T, span, count, spans int) {
	if spans >= 4 {
		quads(x, span, count, spans/4)
	}
	if spans&2 != 0 {
		pairs(x[spans&^3*span:], span, count, 1)
	}
}

// segment returns the start and length of the segment that holds place i of a side.
func segment(i, side int) (start, length int) {
	length = 1 << (bits.Len(uint(i^side)) - 1)
	return i &^ (length - 1), length
}
