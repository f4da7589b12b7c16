package tv

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// A stencil weighs a point's values in successive planes.
type stencil []float64

// The first difference, and the second.
var change, bend = stencil{-1, 1}, stencil{1, -2, 1}

// A term is a cost times the sum of a stencil's absolute values, wherever it fits in the image.
type term[T simd.Float] struct {
	cost, normSquared float64
	// starts is the number of planes in which the stencil can start.
	starts, width, pixels int
	strides               []stride[T]
	// duals lie within ±cost, and are laid out as those planes.
	duals []T
}

// A stride is a rectangle that moves as one, with the stencil along its way.
type stride[T simd.Float] struct {
	top, bottom, left, right int
	taps                     []tap[T]
}

// A tap weighs the sample that lies so many planes on, at that offset in the image.
type tap[T simd.Float] struct {
	plane, offset int
	weight        T
}

func newTerm[T simd.Float](p *inverse.Problem[T], s stencil, cost float64, drifts []drift) *term[T] {
	t := &term[T]{cost: cost, starts: p.Channels - len(s) + 1, width: p.Width, pixels: p.Width * p.Height}
	t.duals = huge.Make[T](t.starts * t.pixels)
	for _, d := range drifts {
		if laid := lay[T](s, d, p.Width, p.Height); laid.left < laid.right {
			t.strides = append(t.strides, laid)
		}
	}
	// The square of a matrix's norm is at most its largest sum along a row times that along a column.
	columns := make([]float64, t.pixels)
	t.eachRow(0, func(at, n int, taps []tap[T]) {
		for _, tap := range taps {
			for i := range n {
				columns[(at+tap.offset+i)%t.pixels] += math.Abs(float64(tap.weight))
			}
		}
	})
	t.normSquared = vec.Norm1(s) * max(vec.NormInf(columns), 1)
	return t
}

// lay puts the stencil along a drift, with its last plane but one on the rectangle. It
// interpolates between pixels, and leaves out those whose way leads out of the frame.
func lay[T simd.Float](s stencil, d drift, width, height int) stride[T] {
	laid := stride[T]{top: d.top, bottom: d.bottom, left: d.left, right: d.right}
	for plane, weight := range s {
		time := float64(plane - len(s) + 2)
		dx, dy := time*d.x, time*d.y
		x, y := math.Floor(dx), math.Floor(dy)
		laid.top, laid.bottom = max(laid.top, -int(y)), min(laid.bottom, height-int(math.Ceil(dy)))
		laid.left, laid.right = max(laid.left, -int(x)), min(laid.right, width-int(math.Ceil(dx)))
		for j, down := range []float64{1 - (dy - y), dy - y} {
			for i, across := range []float64{1 - (dx - x), dx - x} {
				if offset := (plane*height+int(y)+j)*width + int(x) + i; down*across > 0 {
					laid.taps = append(laid.taps, tap[T]{plane, offset, T(weight * down * across)})
				}
			}
		}
	}
	return laid
}

// eachRow visits each row of each stride in a plane, if the stencil can start there, with its
// offset in the image and its length.
func (t *term[T]) eachRow(plane int, visit func(at, n int, taps []tap[T])) {
	if plane < 0 || plane >= t.starts {
		return
	}
	for _, s := range t.strides {
		for y := s.top; y < s.bottom; y++ {
			visit(plane*t.pixels+y*t.width+s.left, s.right-s.left, s.taps)
		}
	}
}

// addTaps sets dst to base plus a factor times the stencil's values, for a row at an offset.
func addTaps[T simd.Float](dst, base []T, factor T, image []T, at int, taps []tap[T]) {
	for _, tap := range taps {
		vec.AddScaled(dst, base, factor*tap.weight, image[at+tap.offset:])
		base = dst
	}
}

// spread adds the adjoint of the stencil at the duals to one plane of slope.
func (t *term[T]) spread(slope []T, plane int) {
	for back := range len(slope)/t.pixels - t.starts + 1 {
		t.eachRow(plane-back, func(at, n int, taps []tap[T]) {
			for _, tap := range taps {
				if tap.plane == back {
					to := slope[at+tap.offset:][:n]
					vec.AddScaled(to, to, tap.weight, t.duals[at:])
				}
			}
		})
	}
}
