package pareto

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A multiplier takes basis pursuit over the last stretch of the Pareto curve.
//
// There λ tends to zero, so the iterates crawl and r becomes rounding error.
// The method of multipliers keeps λ instead, and adds to b what each penalised
// solution leaves unexplained. The descent's residuals are then those of b + u.
type multiplier[T simd.Float] struct {
	u        []T
	engaged  bool
	lambda   float64
	residual float64 // ‖b − Ax‖ at the last update of u
}

const (
	nearZero      = 1e-6 // the σ, as a share of ‖b‖, below which the method is used
	startResidual = 1e-2 // the residual, as a share of ‖b‖, at which it starts

	// The motion, as a share of ‖b − Ax‖², at which it starts and at which it updates u.
	startAtRest, updateAtRest = 1e-2, 3e-4
	// λ is divided by this when the residual lags behind the gap, as it does
	// while elements much smaller than λ are missing.
	lambdaCut = 3
)

// prepareMultiplier makes the root finder stop short if the goal needs the method.
func (d *descent[T]) prepareMultiplier() {
	if c := &d.mon.cert; c.goal.Form == Sigma && c.goal.Value < nearZero*c.normB {
		d.root.target = startResidual * c.normB
		d.multiplier = &multiplier[T]{u: make([]T, len(d.data)), residual: math.Inf(1)}
		d.data = slices.Clone(d.data)
	}
}

// steerMultiplier returns ‖b − Ax‖, and updates u if x has come to rest.
func (d *descent[T]) steerMultiplier() float64 {
	m, at, c := d.multiplier, d.at, &d.mon.cert
	if !m.engaged {
		if math.Abs(at.residual/d.root.target-1) > 0.2 || at.relativeMotion() > startAtRest || at.lambda == 0 {
			return at.residual
		}
		m.engaged, m.lambda = true, at.lambda
	}
	residual := math.Sqrt(vec.SquaredDistance(d.r, m.u))
	if residual < at.residual {
		d.mon.result.Lambda *= residual / at.residual // that of b, not of b + u
	}
	// Just after a restart, little motion means nothing.
	if at.motion > updateAtRest*residual*residual || d.age < 3 || at.residual <= c.goal.Value {
		return residual
	}
	factor := 1 - c.goal.Value/at.residual
	if residual > m.residual/2 && c.Gap(residual, at.l1) <= max(c.gapTol, residual/c.normB) {
		factor, m.lambda = factor/lambdaCut, m.lambda/lambdaCut
	}
	m.residual = residual

	change := d.rNext
	vec.Combine(change, T(factor), d.r, -1, m.u)
	vec.AddScaled(m.u, m.u, 1, change)
	vec.AddScaled(d.r, d.r, 1, change)
	vec.AddScaled(d.data, d.mon.b, 1, m.u)
	d.age = 0
	return residual
}
