package nonlocal

import (
	"math"

	"github.com/parnes-cs/parnes/internal/method/denoise"
)

// The settings for photographs were fitted to crops of the Berkeley segmentation set, and
//
//	go run ./internal/dev/tune -file internal/method/nonlocal/tuned.go -lines quarters -- --method nonlocal
//
// refits them. Those for videos and spectral cubes were fitted to scenes simulated from such crops
// and from the samples: pans, warps, objects that cross a still background, and mixtures of materials.

// newSchedule returns settings fitted to photographs, at ratios from 0.03 to 0.85.
// The last level follows the error that remains: fine detail, and noise.
func newSchedule(ratio, noise float64, r regime) schedule {
	s := schedule{
		passes: 31, trust: 1.2 - 0.6*ratio, rough: r != lowFrequency,
		shapes: []denoise.Shape{denoise.Still}, regroup: 3,
	}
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

// The ratios for cosineSchedule. Below them its pull makes fine stripes swing, and above them
// it costs quality.
const fewestCosines, mostCosines = 0.2, 0.6

// cosineSchedule returns the settings for random cosines. Those leave an error that is
// spread evenly over the picture, which a stronger pull removes in fewer passes.
func cosineSchedule(ratio, noise float64) schedule {
	s, quarters := newSchedule(ratio, noise, lowFrequency), 4*ratio
	s.momentum, s.memory, s.gain = 0.45-0.18*math.Log(quarters), 0.75, 1.35
	coarse := denoise.Still
	coarse.Step = coarse.Side
	s.passes, s.shapes, s.early = 22, []denoise.Shape{coarse, denoise.Still}, 0.3
	return s
}

// The shapes for videos. Each errs in its own way, so taking them in turn beats any one alone.
var (
	throughTwo = moving(1, 13, 65)
	farInTime  = moving(0, 11, 85)
	// These look at few frames, and widely. Where one mask slides, as in most cameras, the error
	// slides along with it, and groups that reach far in time would take it for the scene.
	wide    = denoise.Shape{Side: 6, Members: 32, Step: 7, Width: 32, Height: 24, Frames: 3, Cutoff: 60, Taper: 0.5}
	broad   = denoise.Shape{Side: 8, Members: 32, Step: 11, Width: 32, Height: 24, Frames: 3, Cutoff: 85, Taper: 0.3}
	nearTwo = denoise.Shape{
		Side: 8, Members: 32, Step: 13, Width: 32, Height: 16, Frames: 3, Depth: 1, Reach: 12,
		Cutoff: 65, MeanPatch: true, Taper: 0.3,
	}
)

// moving returns a shape whose windows follow the motion through eight frames.
func moving(depth, step int, cutoff float32) denoise.Shape {
	return denoise.Shape{
		Side: 8, Members: 32, Step: step, Width: 16, Height: 8, Frames: 8, Depth: depth, Reach: 12,
		Cutoff: cutoff, MeanPatch: true, Taper: 0.3,
	}
}

// forFrames returns the shapes for a video of so many frames. Few frames have few references
// between them, and few members to offer, so those lie closer and the search goes wider.
func forFrames(frames int, shapes ...denoise.Shape) []denoise.Shape {
	if frames > 5 {
		return shapes
	}
	for i := range shapes {
		shapes[i].Step = max(shapes[i].Step*3/4, wide.Step)
	}
	return append(shapes, wide)
}

// videoSchedules turns the settings for one frame into those for frames that were measured apart.
//
// If all had the same patterns, they miss the same detail, and their patches would match by its
// absence. So each frame is first recovered alone.
func videoSchedules(s schedule, frames int, sameRows bool) []schedule {
	if !sameRows {
		s.shapes, s.regroup = forFrames(frames, wide, throughTwo, wide, farInTime), 2
		return []schedule{s}
	}
	together := s
	together.shapes, together.regroup = forFrames(frames, throughTwo, wide, farInTime), 2
	together.passes, together.first, together.rough = 20, max(0.25*s.first, s.last), false
	s.shapes[0].Frames = 1
	return []schedule{s, together}
}

// snapshotSchedule returns the settings for so many frames that were summed into one exposure.
func snapshotSchedule(frames int, noise float64) schedule {
	noise = min(noise, maxNoise)
	return schedule{
		passes: 68, first: 35 + noise, last: 1 + 0.45*noise, momentum: 0.8, memory: 0.85, gain: 1.4, trust: 1.4,
		rough: true, soften: 1.3, fading: 3, along: 0.02,
		shapes: forFrames(frames, throughTwo, broad, farInTime, nearTwo), regroup: 2,
	}
}

// spectralSchedule returns the settings for so many bands that were summed into one exposure.
func spectralSchedule(bands int, noise float64) schedule {
	shape, noise := denoise.Still, min(noise, maxNoise)
	shape.Step, shape.Taper = 6, 0.4
	s := schedule{
		passes: 110, first: 65 + noise, last: 2.5 + 0.6*noise, momentum: 0.88, memory: 0.7, gain: 1.6, trust: 1.2,
		rough: true, soften: 0.14, fading: 1.5, along: 0.07, shapes: []denoise.Shape{shape}, regroup: 5,
	}
	for _, run := range []int{1, 1, 2, 2, 4} {
		if run = min(run, bands-sum(s.spectra)); run > 0 {
			s.spectra = append(s.spectra, run)
		}
	}
	return s
}

// Spectra are learned from the differences between pixels that lie learnStep apart, and from
// learnShare of the pixels themselves.
const learnStep, learnShare = 4, 0.005

// complexSchedule returns the settings for an MRI scan. They were fitted to scans
// simulated from photographs, with 1 to 12 coils, at ratios from 0.1 to 0.45.
//
// Coils see some patterns only faintly, and a move all the way to the readings would
// amplify the noise in those. So a pass takes one gradient step, and momentum does the rest.
func complexSchedule(noise float64) schedule {
	s := newSchedule(1, noise, lowFrequency)
	s.passes, s.momentum, s.memory, s.gain, s.descent = 30, 0.8, 0, 0, 1.3
	s.last = 0.3 + 0.85*min(noise, maxNoise)
	s.first = s.last + 15
	s.shapes = []denoise.Shape{{Side: 6, Members: 32, Step: 5, Width: 32, Height: 32, Cutoff: 55, Taper: 0.5}}
	return s
}
