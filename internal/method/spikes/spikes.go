// Package spikes finds the few pixels that outshine the rest of an image, such as hot
// pixels or stars. Every prior scales its thresholds to the image's contrast, so those
// pixels would hide all else. They are fitted first, and the method gets what is left.
package spikes

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

const (
	// A pixel stands out at this many deviations of the back-projected image.
	standsOut = 7
	// Spikes are worth fitting if they hold this share of the readings' energy.
	worthwhile = 0.2
	// A round takes the peaks that are at least this share of the highest.
	nearlyHighest = 0.4
	// A peak is a single pixel if it is at least this share as sharp as one would be.
	nearlySharp = 0.6
	// The most rounds, the most steps in each, and the fewest readings for each spike.
	rounds, steps, readingsEach = 16, 12, 16
)

// Suspected reports, for the cost of one product, whether a centred problem may have
// spikes. It overwrites x, which has the size of the image, and leaves it at zero.
func Suspected[T simd.Float](p *inverse.Problem[T], x []T) bool {
	if p.Span() > 1 {
		return false
	}
	defer clear(x)
	p.Adjoint(x, p.Y)
	limit, seen := threshold(p, x)
	if vec.NormInf(x) <= limit {
		return false
	}
	var energy float64
	for _, v := range x {
		if math.Abs(float64(v)) > limit {
			energy += float64(v) * float64(v)
		}
	}
	return energy > worthwhile*seen*vec.SumSquares(x)
}

// threshold returns the size from which a pixel of a back-projected image stands out,
// and the share of a spike that stays in its own pixel there.
func threshold[T simd.Float](p *inverse.Problem[T], back []T) (limit, seen float64) {
	limit = standsOut * vec.Norm2(back) / math.Sqrt(float64(len(back)))
	if p.System.Setup.Kind.Mask {
		return limit / math.Sqrt(p.Ratio), 1
	}
	return limit, p.Ratio
}

// Spikes are some samples of an image, with what each has more than its surroundings.
type Spikes struct {
	// Rest is the system of the image without them.
	Rest *sensing.System
	// Signal is the norm of the readings, less those of a constant image, with them.
	Signal   float64
	Products int

	at      []int
	heights []float64
}

// AddTo adds the spikes to an image.
func (s *Spikes) AddTo(pix []float64) {
	for k, i := range s.at {
		pix[i] += s.heights[k]
	}
}

// A pursuit takes the highest peaks in turn, and fits all heights so that the
// back-projection of the remaining readings is as smooth as it can be.
type pursuit struct {
	Spikes
	p           *inverse.Problem[float64]
	readings    []float64
	back, rough []float64
	y           []float64
	// sharp is the sharpness of a single pixel, judged on the neighbours within reach.
	sharp float64
	reach int
}

// Find returns the spikes of a system, or nil if no few pixels explain much of it.
func Find(ctx context.Context, sys *sensing.System, team *par.Team) *Spikes {
	p := inverse.Raw(sys, team)
	m, n := p.Dims()
	s := &pursuit{
		p: p, reach: 1, readings: slices.Clone(p.Y), y: make([]float64, m),
		back: huge.Make[float64](n), rough: huge.Make[float64](n),
	}
	p.Adjoint(s.back, s.measure([]int{p.Height/2*p.Width + p.Width/2}, []float64{1}))
	s.sharp = s.sharpness(p.Height/2*p.Width + p.Width/2)
	if sys.Setup.Kind.Mask { // far enough to meet other measured pixels
		s.reach, s.sharp = int(1.5/math.Sqrt(p.Ratio)), 1
	}
	s.project()
	s.Signal = p.Weigh(p.Y)
	for round := range rounds {
		share := s.takePeaks()
		if round == 0 && share < worthwhile/2 || len(s.at) > m/readingsEach || ctx.Err() != nil {
			return nil
		} else if share == 0 {
			break
		}
		s.fit()
		if s.project(); p.Weigh(p.Y) < 1e-9*s.Signal {
			break
		}
	}
	if left := p.Weigh(p.Y) / s.Signal; !(left*left < 1-worthwhile) {
		return nil
	}
	s.subtract()
	rest := *sys
	rest.Channels = slices.Clone(sys.Channels)
	for b := range rest.Channels {
		rest.Channels[b].Y = p.Part(p.Y, b)
	}
	found := s.Spikes
	found.Rest, found.Products = &rest, p.Products()
	return &found
}

// measure returns the readings of some spikes, in y.
func (s *pursuit) measure(at []int, heights []float64) []float64 {
	clear(s.back)
	for k, i := range at {
		s.back[i] = heights[k]
	}
	s.p.Apply(s.y, s.back)
	return s.y
}

// subtract sets the problem's readings to those without the spikes.
func (s *pursuit) subtract() { vec.Sub(s.p.Y, s.readings, s.measure(s.at, s.heights)) }

// project leaves the remaining readings centred, with their back-projection.
func (s *pursuit) project() {
	s.subtract()
	inverse.Centre(s.p, math.Inf(-1), math.Inf(1))
	s.p.Adjoint(s.back, s.p.Y)
}

// sharpness returns the least share by which the back-projection falls from sample i to a neighbour.
func (s *pursuit) sharpness(i int) float64 {
	w, h := s.p.Width, s.p.Height
	x, y, least := i%w, i/w%h, 1.0
	for v := max(y-s.reach, 0); v <= min(y+s.reach, h-1); v++ {
		for u := max(x-s.reach, 0); u <= min(x+s.reach, w-1); u++ {
			if j := i + (v-y)*w + u - x; j != i {
				least = min(least, 1-s.back[j]/s.back[i])
			}
		}
	}
	return least
}

// takePeaks adds the highest single pixels that stand out. It returns about the share of
// the remaining energy that they hold.
func (s *pursuit) takePeaks() (share float64) {
	limit, seen := threshold(s.p, s.back)
	var peaks []int
	var highest float64
	for i, v := range s.back {
		if math.Abs(v) > limit && s.sharpness(i) > nearlySharp*s.sharp && !slices.Contains(s.at, i) {
			peaks, highest = append(peaks, i), max(highest, math.Abs(v))
		}
	}
	for _, i := range peaks {
		if v := s.back[i]; math.Abs(v) >= nearlyHighest*highest {
			s.at, s.heights, share = append(s.at, i), append(s.heights, 0), share+v*v
		}
	}
	if share == 0 {
		return 0
	}
	return share / seen / vec.SumSquares(s.back)
}

// slope returns, at the spikes, the gradient of the roughness of y's back-projection.
func (s *pursuit) slope(y []float64) []float64 {
	s.p.Adjoint(s.back, y)
	for c := range s.p.Channels {
		inverse.Laplacian(s.p.Plane(s.rough, c), s.p.Plane(s.back, c), s.p.Width)
	}
	s.p.Apply(s.y, s.rough)
	s.p.Adjoint(s.back, s.y)
	g := make([]float64, len(s.at))
	for k, i := range s.at {
		g[k] = s.back[i]
	}
	return g
}

// fit improves the heights by conjugate gradients.
func (s *pursuit) fit() {
	r := s.slope(s.p.Y)
	d, first := slices.Clone(r), vec.SumSquares(r)
	for step, size := 0, first; step < steps && size > 1e-20*first; step++ {
		q := s.slope(s.measure(s.at, d))
		curvature := vec.Dot(d, q)
		if !(curvature > 0) {
			return
		}
		vec.AddScaled(s.heights, s.heights, size/curvature, d)
		vec.AddScaled(r, r, -size/curvature, q)
		next := vec.SumSquares(r)
		vec.AddScaled(d, r, next/size, d)
		size = next
	}
}
