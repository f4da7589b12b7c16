package recover

import (
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing"
)

// A solver can meet its test on readings that belong to other patterns than it was
// told. These checks look at what its test cannot see.

func (r *recovery) warn(texts ...string) {
	for _, text := range texts {
		if !slices.Contains(r.warnings, text) {
			r.warnings = append(r.warnings, text)
		}
	}
}

// checkRepeats compares the disagreement among redundant readings with the recorded noise.
func (r *recovery) checkRepeats(sys *sensing.System) {
	expected := r.header.Noise * math.Sqrt(float64(sys.Redundant))
	// Rounding, in float32 perhaps, is no disagreement.
	if r.header.NoiseKnown && sys.Redundant > 0 && sys.Unexplained > 5*expected+1e5*rounding(sys) {
		r.warn(fmt.Sprintf("readings that should agree differ by %.3g, where the noise is said to be %.3g: "+
			"the noise is understated, the scene moved, or the patterns are not those that were shown",
			sys.Unexplained/math.Sqrt(float64(sys.Redundant)), r.header.Noise))
	}
}

const (
	// swallowed is the share of the readings' variation from which noise hides the picture.
	swallowed = 0.85
	// flat is the share of the expected contrast below which a picture is blank.
	flat = 0.05
	// contradicted is the share of the readings' variation that may stay unexplained
	// beyond the noise.
	contradicted = 0.1
)

// checkPicture looks for the ways in which a draft can be no picture of the scene.
func (r *recovery) checkPicture(sys *sensing.System, d draft) {
	const cause = "check the size, the order and the encoding of the patterns"
	switch {
	case d.signal == 0:
	case d.noise > swallowed*d.signal && r.opts.Sigma.rule == fixed:
		r.warn("sigma is about as large as all variation in the readings, so little or no picture is left; lower it")
	case d.noise > swallowed*d.signal && r.result.NoiseEstimated:
		r.warn("nearly all variation in the readings was taken for noise, so little or no picture is left: " +
			"the signal is very weak, or the readings are not those of these patterns; " + cause)
	case d.noise > swallowed*d.signal:
		r.warn("the noise is about as strong as all variation in the readings, so little or no picture is left")
	case d.contrast > 0 && !spans(d.pix, sys.Setup.Pixels(), 4*flat*d.contrast):
		r.warn("the picture is nearly flat although the readings are not; " + cause)
	case d.residual > 2*max(d.sigma, d.noise)+contradicted*d.signal && sys.Steps > 0:
		r.warn(fmt.Sprintf("the picture leaves %.0f%% of the variation in the readings unexplained, far beyond "+
			"their noise: the operator does not describe them, or the noise is understated", 100*d.residual/d.signal))
	}
}

// spans reports whether the values in some plane lie that far apart.
func spans(pix []float64, pixels int, distance float64) bool {
	for plane := range slices.Chunk(pix, pixels) {
		lo, hi := plane[0], plane[0]
		for _, v := range plane {
			if lo, hi = min(lo, v), max(hi, v); hi-lo >= distance {
				return true
			}
		}
	}
	return false
}
