// Package inverse poses an image's measurements as the problem that every
// recovery method sees, whatever the sensing kind and the units.
package inverse

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/kernel/widen"
	"github.com/parnes-cs/parnes/internal/sensing"
)

// A Problem asks for an image x with a small residual ‖Gains · (Vᵀx − Y)‖. An image
// is a stack of Channels planes. As an operator, a Problem is Vᵀ for all of them
// at once, and its norm is at most 1.
//
// Vᵀ is block diagonal: it has a block for each plane, or one for the stack.
//
// Its methods allocate only on their first call, and it serves one goroutine at a time.
type Problem[T simd.Float] struct {
	Width, Height, Channels int
	// System is what was posed, with the traits of its kind and the meaning of its planes.
	System *sensing.System
	// Joint says how a prior should join the planes. Normalise sets it.
	Joint Joint
	// Y holds the blocks' readings one after another.
	Y []T
	// Gains are nil if all are 1, as they are for most sensing kinds. After
	// Normalise their median is 1.
	Gains []T
	// Ratio is the share of the image that the readings determine: for most kinds,
	// len(Y) over the number of samples.
	Ratio float64
	// Noise is the standard deviation of a reading of gain 1, or 0.
	Noise float64
	// Lo and Hi bound each plane's pixels. They are infinite where unknown.
	Lo, Hi []float64
	// Flat says that the sensing has no preference for low frequencies.
	Flat bool
	// Spiky says that a few small features hold much of the image's energy.
	Spiky bool
	Team  *par.Team
	// Done, once closed, cuts short a move toward the readings that takes many steps.
	Done <-chan struct{}

	bases    []linop.Operator[T]
	starts   []int // of each block in Y, and its end
	misfit   []T   // Vᵀx − Y
	update   update[T]
	ascent   *ascent[T] // nil if the rows are orthonormal
	products int
}

// Raw returns the problem in the image's own units, with no noise and no range.
func Raw(sys *sensing.System, team *par.Team) *Problem[float64] {
	p := newProblem[float64](sys, team)
	p.Reread()
	return p
}

// Reread sets Y to the system's readings, in their own units.
func (p *Problem[T]) Reread() {
	for b, channel := range p.System.Channels {
		y := p.Part(p.Y, b)
		p.Team.Ranges(len(y), func(lo, hi int) { widen.Convert(y[lo:hi], channel.Y[lo:hi]) })
	}
}

// newProblem leaves Y at zero.
func newProblem[T simd.Float](sys *sensing.System, team *par.Team) *Problem[T] {
	planes := sys.Setup.Planes
	p := &Problem[T]{
		Width: sys.Setup.Width, Height: sys.Setup.Height, Channels: planes, System: sys,
		Lo:   slices.Repeat([]float64{math.Inf(-1)}, planes),
		Hi:   slices.Repeat([]float64{math.Inf(1)}, planes),
		Team: team, starts: []int{0},
	}
	for b, channel := range sys.Channels {
		p.starts = append(p.starts, p.starts[b]+len(channel.Y))
	}
	m, n := p.Dims()
	p.Y, p.misfit, p.Ratio = huge.Make[T](m), huge.Make[T](m), sys.Ratio
	if p.Ratio == 0 {
		p.Ratio = min(float64(m)/float64(n), 1)
	}
	if sys.Steps > 0 {
		p.ascent = &ascent[T]{steps: sys.Steps}
	}
	for b, channel := range sys.Channels {
		if channel.Gains == nil {
			continue
		}
		if p.Gains == nil {
			p.Gains = slices.Repeat([]T{1}, m)
		}
		vec.Convert(p.Part(p.Gains, b), channel.Gains)
	}
	return p
}

// Dims returns the numbers of readings and of samples, over all planes.
func (p *Problem[T]) Dims() (m, n int) {
	return p.starts[p.Blocks()], p.Width * p.Height * p.Channels
}

// Measurements returns the number of readings over all planes.
func (p *Problem[T]) Measurements() int { return len(p.Y) }

// OrthonormalRows reports whether VᵀV = I.
func (p *Problem[T]) OrthonormalRows() bool { return p.ascent == nil }

// Products returns how often Vᵀ or V has been applied to a whole image.
func (p *Problem[T]) Products() int { return p.products / p.Blocks() }

// Blocks returns the number of blocks of Vᵀ: Channels, or 1.
func (p *Problem[T]) Blocks() int { return len(p.starts) - 1 }

// basis returns block b of Vᵀ. A problem that takes no product plans no transform.
func (p *Problem[T]) basis(b int) linop.Operator[T] {
	if p.bases == nil {
		p.bases = sensing.Bases[T](p.System, p.Team)
	}
	return p.bases[b]
}

// Span returns the number of planes that a block measures.
func (p *Problem[T]) Span() int { return p.Channels / p.Blocks() }

// Plane returns plane c of the image x.
func (p *Problem[T]) Plane(x []T, c int) []T {
	n := p.Width * p.Height
	return x[c*n : (c+1)*n]
}

// Block returns the planes of the image x that block b measures.
func (p *Problem[T]) Block(x []T, b int) []T {
	n := p.Width * p.Height * p.Span()
	return x[b*n : (b+1)*n]
}

// Part returns block b of y, a vector laid out like Y.
func (p *Problem[T]) Part(y []T, b int) []T { return y[p.starts[b]:p.starts[b+1]] }

// ApplyBlock sets block b's part of dst to Vᵀ times that block's planes.
func (p *Problem[T]) ApplyBlock(dst, planes []T, b int) {
	p.products++
	p.basis(b).Apply(p.Part(dst, b), planes)
}

// AdjointBlock sets block b's planes to V times its part of y.
func (p *Problem[T]) AdjointBlock(planes, y []T, b int) {
	p.products++
	p.basis(b).Adjoint(planes, p.Part(y, b))
}

// Apply sets dst = Vᵀx.
func (p *Problem[T]) Apply(dst, x []T) {
	for b := range p.Blocks() {
		p.ApplyBlock(dst, p.Block(x, b), b)
	}
}

// Adjoint sets dst = V y.
func (p *Problem[T]) Adjoint(dst, y []T) {
	for b := range p.Blocks() {
		p.AdjointBlock(p.Block(dst, b), y, b)
	}
}

// Linear sets x to the image of least norm that fits the readings, or to what one
// move toward them makes of zero if the rows are not orthonormal.
func (p *Problem[T]) Linear(x []T) {
	if p.ascent == nil {
		p.Adjoint(x, p.Y)
		return
	}
	clear(x)
	p.Project(x, p.Noise*math.Sqrt(float64(len(p.Y))))
	p.ascent.forget()
}

// Residual returns ‖Gains · (Vᵀx − Y)‖.
func (p *Problem[T]) Residual(x []T) float64 {
	p.Apply(p.misfit, x)
	vec.Sub(p.misfit, p.misfit, p.Y)
	return p.Weigh(p.misfit)
}

// Weigh returns ‖Gains · y‖.
func (p *Problem[T]) Weigh(y []T) float64 {
	if p.Gains == nil {
		return vec.Norm2(y)
	}
	var squares float64
	for i, gain := range p.Gains {
		r := float64(gain) * float64(y[i])
		squares += r * r
	}
	return math.Sqrt(squares)
}
