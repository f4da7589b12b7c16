package solver

import "math"

// inexact is the duality gap that a LASSO may leave, as a share of the distance
// from the root. Newton's method needs no more, and the gaps still tend to zero.
const inexact = 0.3

// parnes is Algorithm 4: Newton's method on the Pareto curve φ(τ) = σ, with
// solveLasso for each value of φ. The first τ is the norm of the start. The
// test that ends the loop is the monitor's, which does not depend on the units
// of b as the paper's does.
func (s *lasso) parnes(sigma float64, solveLasso func()) {
	cert := s.mon.Certificate()
	slack := cert.ResidualLimit() - sigma
	s.solved = func() bool { return s.eta <= inexact*math.Abs(s.dual.Norm-sigma) || s.dual.Norm <= slack }
	for going := s.report(); going; going = !s.mon.Done() {
		phi, tau := s.dual.Norm, s.tau
		switch {
		case phi <= slack:
			// Past the end of the curve the slope says nothing: go back to the dual bound.
			tau *= 1 - cert.Gap(phi, tau)
		case s.dual.Slope > 0:
			slope := -s.dual.Slope / phi
			tau += (sigma - phi) / slope
		}
		s.setTau(max(tau, 0))
		solveLasso()
	}
}
