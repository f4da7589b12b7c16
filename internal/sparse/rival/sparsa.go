package rival

import "slices"

// sparsa is Wright, Nowak and Figueiredo's method: shrinkage with
// Barzilai–Borwein steps, halved until the objective beats the worst of the
// last six, over the paper's 40 stages of continuation.
func sparsa(s *run, x []float64, lambda float64) {
	p := newDescent(s, x)
	recent := newWindow(6)
	p.continuation(lambda, 40, 1e-5, func(lambda float64, first bool) bool {
		if first {
			recent.reset()
		}
		recent.push(p.objective(lambda))
		worst := slices.Max(recent.held())
		for step := p.step; ; step /= 2 {
			l1 := p.proposeShrunk(step, lambda)
			if step <= 1 || lambda*l1+p.fitAt(1) <= worst-0.01*p.dd/(2*step) {
				return p.move(1)
			}
		}
	})
}
