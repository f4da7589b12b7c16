package solver

import "math"

// nestaLasso is Algorithm 3: Nesterov's method with a new prox-centre whenever
// the gap has fallen by e², the best period by the paper's theorem. It runs
// until the gap is at most eta.
func (s *lasso) nestaLasso(eta float64) {
	s.centre()
	for {
		eta0 := s.eta
		for {
			if !s.step() || s.eta <= eta {
				return
			}
			if s.eta <= eta0/(math.E*math.E) {
				break
			}
		}
		// The paper's check: a centre that would raise the gap no longer helps,
		// so the present sequence goes on.
		if s.proposeCentre(); s.trial.eta <= s.eta {
			s.point, s.trial = s.trial, s.point
			s.centre()
		}
	}
}
