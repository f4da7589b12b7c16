package tv

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// sums are the terms of the optimality test, over some rows.
type sums struct {
	variation float64 // of x̃
	outside   float64 // Σ distance(x̃ᵢ, range)
	dual      float64 // ⟨Kᵀp + q, x̃⟩ − max ⟨q, range⟩
	moved     float64 // ‖x − x̃‖²
	slope     float64 // ‖Kᵀp‖²
}

// A certificate says how far x̃ is from meeting the conditions of optimality.
type certificate struct {
	// gap and residual are relative, and 0 at a solution.
	gap, residual float64
}

// negligible is the least mean variation, in grey levels, and the least slope
// against which errors are measured: both are 0 for a constant image.
const negligible = 0.01

// certify examines x̃. It holds only if the last iteration was not over-relaxed, so
// that p and q are inside their sets.
func (s *state[T]) certify() certificate {
	s.problem.Team.Do(len(s.sums), s.measureTask)
	var all sums
	if s.links != nil {
		all.variation = s.links.variation(s.fitted)
	}
	for _, part := range s.sums {
		all = sums{all.variation + part.variation, all.outside + part.outside, all.dual + part.dual,
			all.moved + part.moved, all.slope + part.slope}
	}
	n, objective := float64(len(s.x)), all.variation+s.kappa()*all.outside
	return certificate{
		gap:      max(0, objective-all.dual) / max(objective, negligible*n),
		residual: math.Sqrt(all.moved/max(all.slope, negligible*negligible*n)) / s.tau,
	}
}

func (s *state[T]) measureStrip(worker, i int) {
	var part sums
	sc := &s.scratch[worker]
	top, bottom := s.strip(i)
	for y := top; y < bottom; y++ {
		w := s.window(sc, y, top, 0)
		w.n = s.problem.Width
		for c := 0; c < w.channels; c += s.span {
			some := w.part(c, s.span)
			part.variation += some.variation()
		}
		s.slope(sc, y)
		for c := range s.problem.Channels {
			fitted, slope := s.row(s.fitted, c, y), sc.slope[c*s.stride:][:w.n]
			part.dual += vec.Dot(slope, fitted)
			part.slope += vec.SumSquares(slope)
			part.moved += vec.SquaredDistance(s.row(s.x, c, y), fitted)
			s.measureRange(&part, sc.row[:w.n], c, y)
		}
	}
	s.sums[i] = part
}

// measureRange adds the pixel range's terms for one row of one channel.
func (s *state[T]) measureRange(part *sums, work []T, c, y int) {
	fitted, q, lo, hi := s.row(s.fitted, c, y), s.row(s.q, c, y), s.problem.Lo[c], s.problem.Hi[c]
	vec.Clamp(work, fitted, T(lo), T(hi))
	vec.Sub(work, work, fitted)
	part.outside += vec.Norm1(work)
	if vec.Norm1(q) == 0 {
		return
	}
	part.dual += vec.Dot(q, fitted)
	// q never pushes against an infinite bound.
	vec.Clamp(work, q, 0, T(math.Inf(1)))
	if push := vec.Norm1(work); push > 0 {
		part.dual -= push * hi
	}
	vec.Sub(work, q, work)
	if push := vec.Norm1(work); push > 0 {
		part.dual += push * lo
	}
}
