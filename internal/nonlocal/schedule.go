package nonlocal

import "math"

type schedule struct {
	passes                                                                  int
	first, last, momentum, memory, gain, trust, kappa, clamp, regroup, bend float64
}

func newSchedule(ratio, noise float64, flat bool) schedule {
	s := schedule{passes: 30, first: 35 * math.Pow(ratio/.25, -.6), last: 1.35 * math.Pow(ratio/.25, -.8), trust: 1, kappa: 1, clamp: 1, regroup: 3, bend: 1}
	s.momentum = min(.36-.19*math.Log(ratio), .8)
	s.memory = min(.7, 1.9-2*s.momentum)
	s.gain = min(1, 2-1.9*s.momentum)
	if flat {
		s.momentum, s.memory, s.gain = .5, .9, 1.5
	}
	s.last = math.Hypot(s.last, noise/2)
	s.first = math.Hypot(s.first, noise)
	return s
}

func (s schedule) level(i int) float64 {
	return s.last * math.Pow(s.first/s.last, math.Pow(float64(s.passes-1-i)/float64(max(s.passes-1, 1)), s.bend))
}
