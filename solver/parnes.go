package solver

// parnes is Algorithm 4: Newton's method on the Pareto curve φ(τ) = σ, with
// solveLasso for each value of φ. The first τ is the norm of the start.
//
// Where the paper has max{1, ‖r‖}, which depends on the units of b, the gap of
// each LASSO is tol times ‖r‖. The test that ends the loop is the monitor's.
func (s *lasso) parnes(sigma, tol float64, solveLasso func(eta float64)) {
	cert := s.mon.Certificate()
	for going := s.report(); going; going = !s.mon.Done() {
		phi, tau := s.dual.Norm, s.tau
		if s.dual.Slope > 0 {
			slope := -s.dual.Slope / phi
			tau += (sigma - phi) / slope
		}
		if phi <= cert.ResidualLimit() {
			// Only the gap is open, so the last LASSO was too rough. If it passed
			// the end of the curve, where the slope says nothing, go back.
			tol /= 10
			if phi <= cert.ResidualLimit()-sigma {
				tau = s.tau * (1 - cert.Gap(phi, s.tau))
			}
		}
		s.setTau(max(tau, 0))
		solveLasso(tol * max(phi, cert.ResidualLimit()))
	}
}
