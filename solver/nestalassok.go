package solver

// nestaLassoK is Algorithm 2: Nesterov's method with a new prox-centre every
// period steps.
func (s *lasso) nestaLassoK(period int) {
	for {
		s.centre()
		for range period {
			if !s.step() {
				return
			}
		}
		if s.solved() {
			return
		}
		s.proposeCentre()
		s.point, s.trial = s.trial, s.point
	}
}

// proposeCentre sets the trial point to x₀ = proj₁(yₖ + Aᵀ(b − Ayₖ)/L, τ).
func (s *lasso) proposeCentre() {
	p := &s.trial
	s.mon.Residual(p.r, s.y)
	s.mon.Gradient(s.ball, p.g, p.r)
	s.descend(p.x, s.y, p.g)
	s.evaluate(p)
}
