// Package linear recovers the image of least norm that fits the measurements. It
// has no prior, and so shows most plainly what they hold.
package linear

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/noise"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// Method is plain linear inversion, damped where that would give only noise.
var Method = &method.Method{Name: "linear", Summary: "for a first look", Bytes: 48, Direct: invert}

// drowned is the energy of amplified noise, as a share of the image's, from which
// inversion is damped.
const drowned = 0.25

func invert(p *inverse.Problem[float64], noiseKnown bool) (x []float64, sigma float64) {
	_, n := p.Dims()
	x = huge.Make[float64](n)
	// Inversion alone would not give back a constant image from sensing that sees
	// only part of the mean.
	means, constant := inverse.Centre(p, p.Lo[0], p.Hi[0])
	if !constant {
		if !noiseKnown {
			p.Noise, _ = noise.FromGains(p)
		}
		weight := trust(p)
		if math.IsInf(weight, 1) && p.OrthonormalRows() && p.Span() == 1 {
			p.Reread()
			p.Adjoint(x, p.Y)
			return x, 0
		}
		p.Balance(x, weight)
		sigma = p.Residual(x)
	}
	for c, mean := range means {
		floats.AddConst(mean, p.Plane(x, c))
	}
	p.Reread()
	return x, sigma
}

// trust returns the weight of the readings in Wiener's estimate of a centred image,
// or infinity where dividing by the gains leaves the noise bearable.
func trust(p *inverse.Problem[float64]) float64 {
	if p.Noise == 0 || p.Gains == nil && p.OrthonormalRows() {
		return math.Inf(1)
	}
	m, variance := float64(len(p.Y)), p.Noise*p.Noise
	var signal, response, amplified float64
	least, median := math.Inf(1), 1.0
	if p.Gains != nil {
		median = slices.Sorted(slices.Values(p.Gains))[len(p.Gains)/2]
	}
	for i, y := range p.Y {
		gain := 1.0
		if p.Gains != nil {
			gain = p.Gains[i]
		}
		// The few largest gains are those of the coarsest shapes, not of the image at large.
		share := min(1, 4*median/gain)
		signal += share * share * (gain*gain*y*y - variance)
		response += share * share * gain * gain
		amplified += variance / (gain * gain)
		least = min(least, gain)
	}
	image := max(signal, 0.01*m*variance) / response // the variance of one component
	// Repeats alone give gains a few times apart, and amplify nothing.
	if p.OrthonormalRows() && (amplified < drowned*m*image || least > median/2) {
		return math.Inf(1)
	}
	return image / variance
}
