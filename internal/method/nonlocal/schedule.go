package nonlocal

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/method/denoise"
	"github.com/parnes-cs/parnes/internal/sensing"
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

// faint reports whether some readings have a far smaller gain than most, and so hold much noise
// for their share of the image. A matrix has such gains if it is nearly square, or if it blurs.
func faint(p *inverse.Problem[float32]) bool {
	const small = 0.25
	if p.Gains == nil {
		return false
	}
	least := float64(slices.Min(p.Gains))
	return least < small && p.Noise/least > small*inverse.Contrast
}

func classify(p *inverse.Problem[float32]) regime {
	switch {
	case p.System.Setup.Kind.Mask && p.Ratio < 1:
		return mask
	case p.Flat:
		return flat
	}
	return lowFrequency
}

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

	// rough says that the linear image is too rough to start from.
	rough bool
	// soften is the share of a blur that the first pass takes. It falls as the level does, to the power fading.
	soften, fading float64
	// along is the weight of neighbouring planes in that blur, and in the one that makes a start.
	along float64

	// shapes are those of the groups, in turn. The first serves alone for the early share of the passes.
	shapes []denoise.Shape
	early  float64
	// regroup is the number of passes that share their groups. Finding groups
	// costs more than using them, and they change slowly.
	regroup int
	// spectra, unless it is nil, cuts into runs the only components that the image is to have.
	// They are learned from the image as it improves.
	spectra []int
}

// schedulesFor returns the settings of the loops that recover a problem, one after the other.
func schedulesFor(p *inverse.Problem[float32]) []schedule {
	setup, r, summed := p.System.Setup, classify(p), p.Span() > 1
	switch {
	case setup.Kind.Coils:
		return []schedule{complexSchedule(p.Noise)}
	case setup.Meaning == sensing.Frames && summed:
		return []schedule{snapshotSchedule(p.Channels, p.Noise)}
	case setup.Meaning == sensing.Bands && summed:
		return []schedule{spectralSchedule(p.Channels, p.Noise)}
	case setup.Meaning == sensing.Frames && p.Channels > 1:
		sameRows := p.System.Channels[0].SameRows(p.System.Channels[1])
		return videoSchedules(newSchedule(p.Ratio, p.Noise, r), p.Channels, sameRows)
	case faint(p):
		ratio, noise := p.Useful()
		return []schedule{newSchedule(ratio, noise, flat)}
	case setup.Kind.Adapts && r == lowFrequency:
		return []schedule{newSchedule(p.Ratio, p.Noise, r).forAdaptive(p.Noise)}
	case setup.Kind.RandomCosines && fewestCosines <= p.Ratio && p.Ratio <= mostCosines && !p.Flat && !p.Spiky:
		return []schedule{cosineSchedule(p.Ratio, p.Noise)}
	}
	return []schedule{newSchedule(p.Ratio, p.Noise, r)}
}

// level returns the denoiser's level in pass i. It falls geometrically.
func (s schedule) level(i int) float64 {
	return s.last * math.Pow(s.first/s.last, float64(s.passes-1-i)/float64(max(s.passes-1, 1)))
}

// shape returns the index of the shape that pass i groups.
func (s schedule) shape(i int) int {
	switch {
	case s.early == 0:
		return i / s.regroup % len(s.shapes)
	case float64(i) < s.early*float64(s.passes):
		return 0
	}
	return 1 + i/s.regroup%(len(s.shapes)-1)
}
