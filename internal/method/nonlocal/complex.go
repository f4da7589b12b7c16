package nonlocal

// complexSchedule returns the settings for an MRI scan. They were fitted to scans
// simulated from photographs, with 1 to 12 coils, at ratios from 0.1 to 0.45.
//
// Coils see some patterns only faintly, and a move all the way to the readings would
// amplify the noise in those. So a pass takes one gradient step, and momentum does the rest.
func complexSchedule(noise float64) schedule {
	s := newSchedule(1, noise, lowFrequency)
	s.passes, s.momentum, s.memory, s.gain, s.descent = 36, 0.8, 0, 0, 1.3
	s.last = 0.2 + 0.8*min(noise, maxNoise)
	s.first = s.last + 20
	return s
}
