package inverse

import "github.com/parnes-cs/parnes/internal/kernel/vec"

// Descend takes one gradient step on ½‖Vᵀx − Y‖², whose curvature is at most 1. Unlike
// Project and Blend it remembers nothing, so it stays true under a strong momentum.
func (p *Problem[T]) Descend(x []T, length float64) {
	p.Apply(p.misfit, x)
	vec.Combine(p.misfit, T(length), p.misfit, T(-length), p.Y)
	p.subtractAdjoint(x, p.misfit)
}
