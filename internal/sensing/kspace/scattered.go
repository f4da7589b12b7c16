package kspace

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// scattered is the second half of an operator whose lines are sampled in part: the
// transform along the kept lines, and the choice of samples.
type scattered[T simd.Float] struct {
	along   *axis[T]
	team    *par.Team
	between grid[T] // the kept lines as rows, padded to whole strips both ways

	starts  []int   // of each strip's samples, and their end
	out, in []int32 // a sample's place in its strip, after along.forward and before along.inverse

	// The call in progress, and the tasks that serve it.
	readings            vector[T]
	applyTask, backTask func(worker, i int)
}

func newScattered[T simd.Float](o *Operator[T]) *scattered[T] {
	lanes, strips := o.along.lanes, o.along.strips(len(o.lines.kept))
	// An odd number of strips spreads a column over the cache's sets.
	stride := (o.across.strips(o.along.length) | 1) * lanes
	s := &scattered[T]{
		along: &o.along, team: o.team, starts: make([]int, strips+1),
		between: grid[T]{vector: split(strip.Aligned[T](2 * strips * lanes * stride)), stride: stride},
	}
	for i, place := range o.lines.of {
		lane := place.line % int32(lanes)
		s.out, s.in = append(s.out, o.along.forward.Out[place.at]+lane), append(s.in, o.along.inverse.In[place.at]+lane)
		s.starts[int(place.line)/lanes+1] = i + 1
	}
	s.applyTask, s.backTask = s.applyStrip, s.adjointStrip
	return s
}

func (s *scattered[T]) apply(dst vector[T]) {
	s.readings = dst
	s.team.Do(len(s.starts)-1, s.applyTask)
}

func (s *scattered[T]) adjoint(y vector[T]) {
	s.readings = y
	s.team.Do(len(s.starts)-1, s.backTask)
}

func (s *scattered[T]) rows() grid[T] { return grid[T]{s.between.vector, s.between.stride, true} }

func (s *scattered[T]) applyStrip(worker, i int) {
	panel, lanes, y := s.along.panels[worker], s.along.lanes, s.readings.slice(s.starts[i], s.starts[i+1])
	cells := panel.Strip(0)
	s.rows().load(panel, s.along.forward.In, i*lanes, lanes)
	s.along.forward.Run(cells)
	for j, at := range s.out[s.starts[i]:s.starts[i+1]] {
		y.re[j], y.im[j] = cells[at], cells[int(at)+lanes]
	}
}

func (s *scattered[T]) adjointStrip(worker, i int) {
	panel, lanes, y := s.along.panels[worker], s.along.lanes, s.readings.slice(s.starts[i], s.starts[i+1])
	cells := panel.Strip(0)
	clear(cells)
	for j, at := range s.in[s.starts[i]:s.starts[i+1]] {
		cells[at], cells[int(at)+lanes] = y.re[j], y.im[j]
	}
	s.along.inverse.Run(cells)
	s.rows().store(panel, s.along.inverse.Out, i*lanes, lanes)
}
