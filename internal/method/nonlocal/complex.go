package nonlocal

import "github.com/parnes-cs/parnes/internal/method/denoise"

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
