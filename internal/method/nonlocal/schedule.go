package nonlocal

import (
	"math"

	"github.com/parnes-cs/parnes/internal/method/denoise"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// A regime is a family of sensing operators that leave the same kind of error.
type regime int

const (
	// lowFrequency sensing misses mostly fine detail.
	lowFrequency regime = iota
	// flat sensing leaves an error like white noise.
	flat
	// mask sensing gives some pixels and nothing of the others.
	mask
)

func classify(p *inverse.Problem[float32]) regime {
	switch {
	case p.System.Setup.Kind.Mask && p.Ratio < 1:
		return mask
	case p.Flat:
		return flat
	}
	return lowFrequency
}

// passes is where more of them stop improving photographs.
const passes = 31

// maxNoise drowns any image, and keeps the square of a level within float32.
const maxNoise = 1e6

// A schedule holds the settings of a loop. Levels are in the problem's units.
type schedule struct {
	passes                 int
	first, last            float64 // the denoiser's levels
	momentum, memory, gain float64
	// trust weighs the measurements against the denoised image where there is
	// noise. At 1, the level counts as that image's standard deviation.
	trust float64
	// descent, unless it is 0, is the length of a gradient step that replaces that weighing.
	descent float64

	shape denoise.Shape
	// regroup is the number of passes that share their groups. Finding groups
	// costs more than using them, and they change slowly.
	regroup int
	// sparse is the share of the passes, from the first, whose references lie a whole patch apart.
	sparse float64
}

// newSchedule returns settings fitted to photographs, at ratios from 0.03 to 0.85.
// The last level follows the error that remains: fine detail, and noise.
func newSchedule(ratio, noise float64, r regime) schedule {
	s := schedule{passes: passes, shape: denoise.Still, regroup: 3, trust: 1.2 - 0.6*ratio}
	quarters := 4 * ratio
	noise = min(noise, maxNoise)
	switch r {
	case lowFrequency:
		s.first = min(35*math.Pow(quarters, -0.6), 70)
		s.last = min(1.35*math.Pow(quarters, -0.8), 10) + 0.4*noise
		s.momentum = min(0.62-0.19*math.Log(quarters), 0.8)
		s.memory, s.gain = min(1.9-2*s.momentum, 0.7), min(2-1.9*s.momentum, 1)
	case flat:
		s.first = min(20+150*ratio, 35)
		s.last = min(1.6*math.Pow(quarters, -0.9), 10) + 0.6*noise
		s.momentum, s.memory, s.gain = 0.55-0.25*math.Sqrt(ratio), 1, 1.5
	case mask:
		s.first = min(80*ratio, 20)
		s.last = 6*(1-ratio) + 0.5 + 0.4*noise
		s.momentum, s.memory, s.gain = min(1-0.5*ratio, 0.9), 0.7, 0.6
	}
	s.first = max(s.first+noise, s.last)
	return s
}

// level returns the denoiser's level in pass i. It falls geometrically.
func (s schedule) level(i int) float64 {
	return s.last * math.Pow(s.first/s.last, float64(s.passes-1-i)/float64(max(s.passes-1, 1)))
}

// step returns the distance between the references that pass i groups.
func (s schedule) step(i int) int {
	if float64(i) < s.sparse*float64(s.passes) {
		return s.shape.Side
	}
	return s.shape.Step
}
