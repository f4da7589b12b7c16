package recover

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// constant returns the constant image that explains the readings, or nil if
// there is none. Linear inversion alone would not return it for sensing that
// sees only part of the mean.
func (r *recovery) constant() []float64 {
	lo, hi := r.header.Depth.Range()
	if means, exact := inverse.Centre(inverse.Raw(r.sys, r.team), lo, hi); exact {
		return r.fill(means)
	}
	return nil
}

// fill returns the image with one value in each channel, and keeps finish from
// disturbing it.
func (r *recovery) fill(values []float64) []float64 {
	r.slack = math.Inf(1)
	n := r.sys.Setup.Pixels()
	pix := make([]float64, n*len(values))
	for c, v := range values {
		floats.AddConst(v, pix[c*n:(c+1)*n])
	}
	return pix
}

// rounding returns the residual that floating-point error alone can cause.
func (r *recovery) rounding() float64 {
	var norm float64
	for _, channel := range r.sys.Channels {
		norm = math.Hypot(norm, floats.Norm(channel.Y, 2))
	}
	return 1e-10 * norm
}
