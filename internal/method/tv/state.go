package tv

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

const (
	// lumaWeight is what a difference in luma costs, where one in chroma costs 1.
	lumaWeight = 0.35
	// rangePenalty is κ.
	rangePenalty = 16
	// rangeShare is the part of the dual step that goes to q.
	rangeShare = 0.05

	// normSquared bounds ‖K‖².
	normSquared = 16
	// stripPixels and minStripRows bound the work that a core takes at a time.
	stripPixels, minStripRows = 1 << 14, 16
	// margin is the widest step of a kernel, and a cache line of float32.
	margin = 16
)

// A state holds the variables of the primal–dual method.
type state[T simd.Float] struct {
	problem *inverse.Problem[T]
	// fitted is x̃ after a projection, and the image to project before one.
	fitted, x, q []T
	// p holds rows of length stride: for each row of the image, each channel and
	// each neighbour. Zeros lie between them and in a row of the image at each end.
	p []T
	// padded is the width that the kernels cover.
	padded, stride int
	tau, rho       float64

	stripRows int
	scratch   []scratch[T] // for each worker
	sums      []sums       // for each strip

	sweepTask, seamTask, measureTask func(worker, i int)
}

type scratch[T simd.Float] struct {
	ring       [3][]T // rows for a window, by their number modulo 3
	slope, row []T
}

func newState[T simd.Float](problem *inverse.Problem[T], x []T) *state[T] {
	s := &state[T]{
		problem: problem, fitted: x, x: huge.Clone(x), q: huge.Make[T](len(x)),
		padded: problem.Width, stride: problem.Width + 2,
		stripRows: max(minStripRows, stripPixels/problem.Width),
		scratch:   make([]scratch[T], problem.Team.Workers()),
	}
	if problem.Width > 4*margin {
		s.padded = (problem.Width + margin - 1) / margin * margin
		s.stride = s.padded + margin/2
	}
	s.p = huge.Make[T]((problem.Height + 2) * problem.Channels * neighbours * s.stride)
	s.sums = make([]sums, (problem.Height+s.stripRows-1)/s.stripRows)
	rows := func() []T { return make([]T, problem.Channels*s.stride+margin) }
	for w := range s.scratch {
		// The offset aligns the first pixel of a window's row.
		s.scratch[w] = scratch[T]{[3][]T{rows()[margin-1:], rows()[margin-1:], rows()[margin-1:]}, rows(), rows()}
	}
	s.sweepTask, s.seamTask, s.measureTask = s.sweepStrip, s.closeSeams, s.measureStrip
	return s
}

// row returns row y of channel c of an image.
func (s *state[T]) row(image []T, c, y int) []T {
	return image[(c*s.problem.Height+y)*s.problem.Width:][:s.problem.Width]
}

// duals returns p from the row for the image's row y, channel c and neighbour k on.
func (s *state[T]) duals(y, c, k, offset int) []T {
	return s.p[(((y+1)*s.problem.Channels+c)*neighbours+k)*s.stride+offset:]
}

func (s *state[T]) strip(i int) (top, bottom int) {
	return i * s.stripRows, min((i+1)*s.stripRows, s.problem.Height)
}

// iterate takes all variables a step further. The first and last row of each
// strip wait for a second pass, since its neighbours read them.
func (s *state[T]) iterate(sigma float64) {
	s.problem.Team.Do(len(s.sums), s.sweepTask)
	s.problem.Team.Do(len(s.sums), s.seamTask)
	s.problem.Project(s.fitted, sigma)
}

func (s *state[T]) sweepStrip(worker, i int) {
	sc := &s.scratch[worker]
	top, bottom := s.strip(i)
	step := T((1 - rangeShare) / (normSquared * s.tau))
	for y := top; y < bottom; y++ {
		w := s.window(sc, y, top, 1)
		w.ascend(s.duals(y, 0, 0, 0), step, T(s.rho))
		if y-1 > top {
			s.descendRow(sc, y-1)
		}
	}
}

func (s *state[T]) closeSeams(worker, i int) {
	top, bottom := s.strip(i)
	s.descendRow(&s.scratch[worker], top)
	if bottom-1 > top {
		s.descendRow(&s.scratch[worker], bottom-1)
	}
}

func (s *state[T]) descendRow(sc *scratch[T], y int) {
	s.slope(sc, y)
	d := descent[T]{kappa: T(s.kappa()), step: T(rangeShare / s.tau), rho: T(s.rho), tau: T(s.tau)}
	for c := range s.problem.Channels {
		d.lo, d.hi = T(s.problem.Lo[c]), T(s.problem.Hi[c])
		descend(s.row(s.fitted, c, y), s.row(s.x, c, y), s.row(s.q, c, y), sc.slope[c*s.stride:], &d)
	}
}

// kappa keeps the same proportion to a grey edge's cost in colour as in grey.
func (s *state[T]) kappa() float64 {
	if s.problem.Channels == 3 {
		return rangePenalty * lumaWeight / math.Sqrt(3)
	}
	return rangePenalty
}

// window returns the rows around y of x̃ + ahead·(x̃ − x), with colours weighted
// and borders repeated. A strip asks for its rows in order, from top.
func (s *state[T]) window(sc *scratch[T], y, top int, ahead T) window[T] {
	above, below := max(y-1, 0), min(y+1, s.problem.Height-1)
	from := y + 1
	if y == top {
		from = above
	}
	for j := from; j <= below; j++ {
		rows := sc.ring[j%3]
		for c := range s.problem.Channels {
			vec.Combine(rows[c*s.stride+1:][:s.problem.Width], 1+ahead, s.row(s.fitted, c, j), -ahead, s.row(s.x, c, j))
		}
		s.weighColours(sc, rows[1:])
		for c := range s.problem.Channels {
			row := rows[c*s.stride:][:s.padded+2]
			row[0] = row[1]
			for i := s.problem.Width + 1; i < len(row); i++ {
				row[i] = row[s.problem.Width]
			}
		}
	}
	return window[T]{sc.ring[above%3], sc.ring[y%3], sc.ring[below%3], s.padded, s.stride, s.problem.Channels}
}

// slope sets sc.slope to row y of Kᵀp.
func (s *state[T]) slope(sc *scratch[T], y int) {
	for c := range s.problem.Channels {
		in := flows[T]{s.duals(y, c, left, 1), s.duals(y, c, right, -1), s.duals(y+1, c, up, 0), s.duals(y-1, c, down, 0)}
		out := flows[T]{s.duals(y, c, left, 0), s.duals(y, c, right, 0), s.duals(y, c, up, 0), s.duals(y, c, down, 0)}
		balance(sc.slope[c*s.stride:][:s.padded], &in, &out)
	}
	s.weighColours(sc, sc.slope)
}

// weighColours scales the luma of a row by lumaWeight, and keeps its chroma. That
// map is its own adjoint, and norms need no change of basis.
func (s *state[T]) weighColours(sc *scratch[T], rows []T) {
	if s.problem.Channels != 3 {
		return
	}
	n := s.padded
	sum, channels := sc.row[:n], [3][]T{rows[:n], rows[s.stride:][:n], rows[2*s.stride:][:n]}
	vec.AddScaled(sum, channels[0], 1, channels[1])
	vec.AddScaled(sum, sum, 1, channels[2])
	for _, channel := range channels {
		vec.AddScaled(channel, channel, T((lumaWeight-1)/3), sum)
	}
}
