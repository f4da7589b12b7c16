package rival

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// fista is Beck and Teboulle's accelerated shrinkage with the constant step 1.
func fista(s *run, x []float64, lambda float64) {
	r := s.residual(x)
	// y is the extrapolated point; its residual is extrapolated with it.
	y, ry := slices.Clone(x), slices.Clone(r)
	next, rNext := make([]float64, len(x)), make([]float64, len(r))
	for t := 1.0; ; {
		s.a.Adjoint(next, ry)
		vec.AddScaled(next, next, 1, y)
		s.shrink(next, next, lambda)
		s.a.Apply(rNext, next)
		vec.Sub(rNext, s.b, rNext)
		if !s.visit(next, rNext) {
			return
		}
		tNext := (1 + math.Sqrt(1+4*t*t)) / 2
		momentum := (t - 1) / tNext
		vec.Combine(y, 1+momentum, next, -momentum, x)
		vec.Combine(ry, 1+momentum, rNext, -momentum, r)
		x, next, r, rNext, t = next, x, rNext, r, tNext
	}
}
