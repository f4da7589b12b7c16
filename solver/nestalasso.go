package solver

import "math"

// nestaLasso is Algorithm 3: Nesterov's method with a new prox-centre whenever
// the gap has fallen by e², the best period by the paper's theorem.
func (s *lasso) nestaLasso() {
	s.centre()
	for {
		eta0 := s.eta
		for {
			if !s.step() || s.solved() {
				return
			}
			if s.eta <= eta0/(math.E*math.E) {
				break
			}
		}
		// The paper's check: a centre at which the gap jumps back to where it was
		// no longer helps, so the present sequence goes on.
		if s.proposeCentre(); s.trial.eta < eta0 {
			s.point, s.trial = s.trial, s.point
			s.centre()
		}
	}
}
