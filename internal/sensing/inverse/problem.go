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
	"github.com/parnes-cs/parnes/internal/sensing"
)

// A Problem asks for an image x with a small residual ‖Gains · (Vᵀx − Y)‖.
// Images are planar, grey or RGB. As an operator, a Problem is Vᵀ for all
// channels at once, and has orthonormal rows.
//
// Its methods do not allocate, and it serves one goroutine at a time.
type Problem[T simd.Float] struct {
	Width, Height, Channels int
	// Y holds the channels' readings one after another.
	Y []T
	// Gains are nil if all are 1, as they are for most sensing kinds. After
	// Normalise their median is 1.
	Gains []T
	// Ratio is len(Y) over the number of samples.
	Ratio float64
	// Noise is the standard deviation of a reading of gain 1, or 0.
	Noise float64
	// Lo and Hi bound each channel's pixels. They are infinite where unknown.
	Lo, Hi []float64
	// Flat says that the sensing has no preference for low frequencies.
	Flat bool
	Team *par.Team

	bases    []linop.Operator[T]
	starts   []int // of each channel in Y, and its end
	misfit   []T   // Vᵀx − Y
	update   update[T]
	products int
}

// Raw returns the problem in the image's own units, with no noise and no range.
func Raw(sys *sensing.System, team *par.Team) *Problem[float64] {
	p := newProblem[float64](sys, team)
	for c, channel := range sys.Channels {
		copy(p.Part(p.Y, c), channel.Y)
	}
	return p
}

// newProblem leaves Y at zero.
func newProblem[T simd.Float](sys *sensing.System, team *par.Team) *Problem[T] {
	channels := len(sys.Channels)
	p := &Problem[T]{
		Width: sys.Setup.Width, Height: sys.Setup.Height, Channels: channels,
		Lo:   slices.Repeat([]float64{math.Inf(-1)}, channels),
		Hi:   slices.Repeat([]float64{math.Inf(1)}, channels),
		Team: team, bases: sensing.Bases[T](sys, team), starts: []int{0},
	}
	for c, channel := range sys.Channels {
		p.starts = append(p.starts, p.starts[c]+len(channel.Y))
	}
	m, n := p.Dims()
	p.Y, p.misfit, p.Ratio = huge.Make[T](m), huge.Make[T](m), float64(m)/float64(n)
	p.update.init(n / channels)
	for c, channel := range sys.Channels {
		if channel.Gains == nil {
			continue
		}
		if p.Gains == nil {
			p.Gains = slices.Repeat([]T{1}, m)
		}
		vec.Convert(p.Part(p.Gains, c), channel.Gains)
	}
	return p
}

// Dims returns the numbers of readings and of samples, over all channels.
func (p *Problem[T]) Dims() (m, n int) {
	return p.starts[p.Channels], p.Width * p.Height * p.Channels
}

// Measurements returns the number of readings over all channels.
func (p *Problem[T]) Measurements() int { return len(p.Y) }

// OrthonormalRows declares VᵀV = I.
func (p *Problem[T]) OrthonormalRows() bool { return true }

// Products returns how often Vᵀ or V has been applied to a whole image.
func (p *Problem[T]) Products() int { return p.products / p.Channels }

// Plane returns channel c of the image x.
func (p *Problem[T]) Plane(x []T, c int) []T {
	n := p.Width * p.Height
	return x[c*n : (c+1)*n]
}

// Part returns channel c of y, a vector laid out like Y.
func (p *Problem[T]) Part(y []T, c int) []T { return y[p.starts[c]:p.starts[c+1]] }

// ApplyChannel sets channel c's part of dst to Vᵀ times one plane.
func (p *Problem[T]) ApplyChannel(dst, plane []T, c int) {
	p.products++
	p.bases[c].Apply(p.Part(dst, c), plane)
}

// AdjointChannel sets one plane to V times channel c's part of y.
func (p *Problem[T]) AdjointChannel(plane, y []T, c int) {
	p.products++
	p.bases[c].Adjoint(plane, p.Part(y, c))
}

// Apply sets dst = Vᵀx.
func (p *Problem[T]) Apply(dst, x []T) {
	for c := range p.Channels {
		p.ApplyChannel(dst, p.Plane(x, c), c)
	}
}

// Adjoint sets dst = V y.
func (p *Problem[T]) Adjoint(dst, y []T) {
	for c := range p.Channels {
		p.AdjointChannel(p.Plane(dst, c), y, c)
	}
}

// Linear sets x to the image of least norm that fits the readings.
func (p *Problem[T]) Linear(x []T) { p.Adjoint(x, p.Y) }

// Residual returns ‖Gains · (Vᵀx − Y)‖.
func (p *Problem[T]) Residual(x []T) float64 {
	p.Apply(p.misfit, x)
	vec.Sub(p.misfit, p.misfit, p.Y)
	if p.Gains == nil {
		return vec.Norm2(p.misfit)
	}
	var squares float64
	for i, gain := range p.Gains {
		r := float64(gain) * float64(p.misfit[i])
		squares += r * r
	}
	return math.Sqrt(squares)
}
