package nonlocal

// forAdaptive returns the schedule for readings that were chosen where the detail is. They leave a
// smaller error, so the levels start and end lower. The factors were fitted to Berkeley photographs
// and the embedded samples, at ratios from 0.04 to 0.35.
func (s schedule) forAdaptive(noise float64) schedule {
	noise = min(noise, maxNoise)
	s.last = 0.65*s.last + 0.14*noise
	s.first = max(0.4*s.first+0.6*noise, s.last)
	s.momentum, s.gain, s.regroup = 0.85*s.momentum, 1.25*s.gain, 2
	return s
}
