// Package smooth recovers a scan whose single readings are mostly noise. A sparse prior
// keeps only the largest errors of such readings, while a local mean shows the scene.
package smooth

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
)

const (
	// Where neighbours leave this share of the readings' variance unexplained, a local mean is as
	// good as the best method on photographs, and far better than the others.
	drowned = 0.81
	// noisy is the share of the variance that must be noise, as opposed to texture. It is
	// low, as estimates of strong noise fall short.
	noisy = 0.36
	// The Gaussian's deviation, in pixels, is sought from narrowest to widest in steps of growth.
	narrowest, widest, growth = 1.0, 24, 1.25
	// significant is the number of standard errors by which neighbours must predict a reading.
	significant = 6
)

// A Picture is a weighted mean of the readings around each pixel.
type Picture struct {
	Pix []float64
	// Radius is the standard deviation of the Gaussian weights, in pixels.
	Radius float64
	// Residual is the norm of what the picture leaves of the readings.
	Residual float64
}

// Scan returns the local mean that best predicts each reading from the others. It returns
// nil unless the readings are single pixels that noise of that deviation drowns, and
// their neighbours do predict them. It gives up when ctx ends.
func Scan(ctx context.Context, sys *sensing.System, noise float64, team *par.Team) *Picture {
	if !sys.Setup.Kind.Mask || !(noise > 0) {
		return nil
	}
	planes, count := make([]plane, len(sys.Channels)), float64(sys.Readings())
	var total float64
	for c, channel := range sys.Channels {
		planes[c] = newPlane(channel, noise)
		total += planes[c].variation()
	}
	if count < noisy*total {
		return nil
	}
	b, pixels := newBlur(sys.Setup.Width, sys.Setup.Height, team), sys.Setup.Pixels()
	pix := make([]float64, pixels*len(planes))
	average := func(radius float64) (missed, residual float64) {
		b.setRadius(radius)
		for c, p := range planes {
			m, r := p.average(pix[c*pixels:][:pixels], b)
			missed, residual = missed+m, residual+r
		}
		return missed, residual
	}
	best, least := 0.0, math.Inf(1)
	for radius := narrowest; radius <= widest && ctx.Err() == nil; radius *= growth {
		missed, _ := average(radius)
		if missed < least {
			best, least = radius, missed
		} else if radius > best*growth*growth {
			break
		}
	}
	// The gain over a flat picture, in variances, is the square of its number of standard errors.
	if ctx.Err() != nil || least < drowned*total || !(count*(total-least) > significant*significant*total) {
		return nil
	}
	_, residual := average(best)
	floats.Scale(noise, pix)
	return &Picture{Pix: pix, Radius: best, Residual: noise * math.Sqrt(residual)}
}

// A plane holds readings in units of the noise, less their mean.
type plane struct {
	rows       []int32
	y, weights []float64
	mean       float64
}

func newPlane(channel sensing.Channel, noise float64) plane {
	p := plane{rows: channel.Rows, y: make([]float64, len(channel.Y)), weights: make([]float64, len(channel.Y))}
	for i, v := range channel.Y {
		if p.y[i], p.weights[i] = v/noise, 1; channel.Gains != nil {
			p.weights[i] = channel.Gains[i] * channel.Gains[i]
		}
	}
	p.mean = floats.Dot(p.y, p.weights) / floats.Sum(p.weights)
	floats.AddConst(-p.mean, p.y)
	return p
}

func (p plane) variation() (squares float64) {
	for i, v := range p.y {
		squares += p.weights[i] * v * v
	}
	return squares
}

// average sets pix to the local means. It returns the squared errors of the readings against
// the means of their neighbours alone, and against pix.
func (p plane) average(pix []float64, b *blur) (missed, residual float64) {
	clear(pix)
	clear(b.weights)
	for i, row := range p.rows {
		pix[row], b.weights[row] = p.weights[i]*p.y[i], p.weights[i]
	}
	b.apply(pix)
	b.apply(b.weights)
	floats.AddConst(1, b.weights) // far from all readings, the picture fades to their mean
	for i, row := range p.rows {
		v, w := p.y[i], p.weights[i]
		others, all := v-(pix[row]-w*v)/(b.weights[row]-w), v-pix[row]/b.weights[row]
		missed, residual = missed+w*others*others, residual+w*all*all
	}
	floats.Div(pix, b.weights)
	floats.AddConst(p.mean, pix)
	return missed, residual
}

// A blur convolves a plane with a Gaussian whose peak is 1. Beyond the edges are zeros.
type blur struct {
	width, height    int
	taps             []float64 // from one pixel off the centre outward
	weights, scratch []float64
	team             *par.Team
}

func newBlur(width, height int, team *par.Team) *blur {
	n := width * height
	return &blur{width: width, height: height, weights: make([]float64, n), scratch: make([]float64, n), team: team}
}

func (b *blur) setRadius(radius float64) {
	b.taps = b.taps[:0]
	for d := 1.0; d <= 3.5*radius; d++ {
		b.taps = append(b.taps, math.Exp(-d*d/(2*radius*radius)))
	}
}

func (b *blur) apply(pix []float64) {
	w := b.width
	b.team.Do(b.height, func(_, y int) {
		out, in := b.scratch[y*w:][:w], pix[y*w:][:w]
		copy(out, in)
		for k, tap := range b.taps[:min(len(b.taps), w-1)] {
			vec.AddScaled(out[k+1:], out[k+1:], tap, in[:w-k-1])
			vec.AddScaled(out[:w-k-1], out[:w-k-1], tap, in[k+1:])
		}
	})
	b.team.Do(b.height, func(_, y int) {
		out := pix[y*w:][:w]
		copy(out, b.scratch[y*w:])
		for k, tap := range b.taps {
			for _, other := range [2]int{y - k - 1, y + k + 1} {
				if other >= 0 && other < b.height {
					vec.AddScaled(out, out, tap, b.scratch[other*w:][:w])
				}
			}
		}
	})
}
