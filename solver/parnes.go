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
	s.solved = func() bool {
		// Near φ = 0 rounding keeps η large, but a next τ that the dual bound
		// already vouches for is good enough.
		return s.eta <= inexact*math.Abs(s.dual.Norm-sigma) || s.pastEnd(sigma) || cert.Met(sigma, s.newton(sigma))
	}
	for going := s.report(); going; going = !s.mon.Done() {
		if s.pastEnd(sigma) {
			s.setTau(s.tau * (1 - cert.Gap(s.dual.Norm, s.tau))) // back to the dual bound
		} else {
			s.setTau(s.newton(sigma))
		}
		solveLasso()
	}
}

// newton returns τ + (σ − φ)/φ′, where φ = ‖r‖ and φ′ = −‖Aᵀr‖∞/‖r‖.
func (s *lasso) newton(sigma float64) float64 {
	if s.dual.Slope == 0 {
		return s.tau
	}
	phi := s.dual.Norm
	slope := -s.dual.Slope / phi
	return max(0, s.tau+(sigma-phi)/slope)
}

// pastEnd reports whether φ is zero within the tolerance, where its slope says
// nothing about the root.
func (s *lasso) pastEnd(sigma float64) bool {
	return s.dual.Norm <= s.mon.Certificate().ResidualLimit()-sigma
}
