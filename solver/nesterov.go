package solver

import "github.com/parnes-cs/parnes/internal/kernel/vec"

// nesterov is Algorithm 1, the accelerated proximal gradient method, for
// f = ½‖b − Ax‖² on the 1-norm ball.
func (s *lasso) nesterov() {
	s.centre()
	for s.step() && !s.solved() {
	}
}

// centre makes x the prox-centre and starts the count again.
func (s *lasso) centre() {
	copy(s.c, s.x)
	clear(s.h)
	s.k = 0
}

// step is the loop body that Algorithms 1, 2 and 3 share. It reports whether
// the solve goes on.
func (s *lasso) step() bool {
	k := float64(s.k)
	s.descend(s.y, s.x, s.g)                         // yₖ = proj₁(xₖ + gₖ/L, τ)
	vec.AddScaled(s.h, s.h, (k+1)/2, s.g)            // hₖ = hₖ₋₁ + (k+1)/2 gₖ
	s.descend(s.z, s.c, s.h)                         // zₖ = proj₁(c + hₖ/L, τ)
	vec.Combine(s.x, 2/(k+3), s.z, (k+1)/(k+3), s.y) // xₖ₊₁
	s.evaluate(&s.point)                             // rₖ₊₁, gₖ₊₁, ηₖ₊₁
	s.k++
	return s.report()
}
