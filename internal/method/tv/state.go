package tv

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

const (
	// strongWeight sets what a difference in a component costs: the weakest
	// component's strength over its own, to this power. Luma so costs 0.35 of chroma.
	strongWeight = 0.572865531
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
	// trust, unless it is 0, weighs the residual, which then has no bound.
	trust float64
	// weights are the costs of the components that cost less than 1.
	weights []float64
	links   *links[T] // nil for most images
	span    int       // the channels under one norm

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
	// The edges of a video move, so its frames cannot share them.
	if s.links, s.span = newLinks(problem), 1; s.links == nil || problem.System.Setup.Meaning != sensing.Frames {
		s.weights, s.span = componentWeights(problem.Joint), problem.Channels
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
	if s.links != nil {
		s.links.ascend(s.fitted, s.x, s.tau, s.rho)
	}
	s.problem.Team.Do(len(s.sums), s.sweepTask)
	s.problem.Team.Do(len(s.sums), s.seamTask)
	if s.trust > 0 {
		s.problem.Blend(s.fitted, s.tau*s.trust)
	} else {
		s.problem.Project(s.fitted, sigma)
	}
}

func (s *state[T]) sweepStrip(worker, i int) {
	sc := &s.scratch[worker]
	top, bottom := s.strip(i)
	share := 1 - rangeShare
	if s.links != nil {
		share -= s.links.share
	}
	step := T(share / (normSquared * s.tau))
	for y := top; y < bottom; y++ {
		w := s.window(sc, y, top, 1)
		for c := 0; c < w.channels; c += s.span {
			part := w.part(c, s.span)
			part.ascend(s.duals(y, c, 0, 0), step, T(s.rho))
		}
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

// componentWeights returns the costs of the leading components, as far as they are below 1.
func componentWeights(j inverse.Joint) (weights []float64) {
	for _, strength := range j.Strengths {
		if weakest := j.Strengths[len(j.Strengths)-1]; strength > weakest {
			weights = append(weights, math.Pow(weakest/strength, strongWeight))
		}
	}
	return weights
}

// kappa keeps the same proportion to the cost of an edge that all planes share as in grey.
func (s *state[T]) kappa() float64 {
	kappa := rangePenalty / math.Sqrt(float64(s.span))
	if len(s.weights) > 0 {
		kappa *= s.weights[0]
	}
	return kappa
}

// window returns the rows around y of x̃ + ahead·(x̃ − x), with components weighted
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
		s.weighComponents(sc, rows[1:])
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
	s.weighComponents(sc, sc.slope)
	for c := 0; s.links != nil && c < s.problem.Channels; c++ {
		row := sc.slope[c*s.stride:][:s.problem.Width]
		vec.AddScaled(row, row, 1, s.row(s.links.slope, c, y))
	}
}

// weighComponents scales each component of a row by its weight. That map is its own
// adjoint, and norms need no change of basis.
func (s *state[T]) weighComponents(sc *scratch[T], rows []T) {
	component := sc.row[:s.padded]
	for k, weight := range s.weights {
		basis := s.problem.Joint.Basis[k]
		vec.Combine(component, T(basis[0]), rows, T(basis[1]), rows[s.stride:])
		for c := 2; c < len(basis); c++ {
			vec.AddScaled(component, component, T(basis[c]), rows[c*s.stride:])
		}
		for c, share := range basis {
			row := rows[c*s.stride:][:s.padded]
			vec.AddScaled(row, row, T((weight-1)*share), component)
		}
	}
}
