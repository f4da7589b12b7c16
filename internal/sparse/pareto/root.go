package pareto

import "math"

// A rootFinder steers the iterates along the Pareto curve φ(τ) to the goal.
//
// It takes a damped Newton step on τ in every iteration. Newton alone would
// overshoot, since an unfinished iterate overstates φ; the multiplier λ would
// collapse, and with it the force that makes x sparse. So λ has a floor, which
// sinks only as fast as the iterates settle.
type rootFinder struct {
	cert   *Certificate
	hint   float64 // Options.Lambda
	target float64 // the residual to aim at, for a goal of form Sigma
}

const (
	maxFall      = 0.3   // the share of λ that an iteration at rest may give up
	holdMotion   = 0.67  // the motion, as a share of ‖r‖², at which λ stops falling
	maxRise      = 4     // the factor by which an iteration may raise the floor
	newtonMotion = 0.003 // the motion below which Newton's step rules
	hintBoost    = 6     // a dense start is thinned with this multiple of the hint
)

// floor returns the least λ for the step from at, which may be the start.
func (f *rootFinder) floor(at state, start bool) float64 {
	switch goal := f.cert.goal; {
	case goal.Form == Lambda:
		return max(goal.Value, at.lambda*fall(at))
	case goal.Form == Tau, start && at.l1 == 0:
		return 0
	case start && f.hint > 0:
		return hintBoost * f.hint
	case at.residual <= f.target:
		return at.lambda * min(f.target/at.residual, maxRise)
	}
	// While x moves, φ is taken to be proportional to λ. At rest, Newton's
	// method knows better, and the growing exponent leaves the step to it.
	proportional := math.Pow(f.target/at.residual, 1+newtonMotion/at.relativeMotion())
	return at.lambda * max(fall(at), proportional)
}

// tau returns the radius for the step from at, whose gradient gave d.
func (f *rootFinder) tau(at state, d Dual, start bool) float64 {
	switch goal := f.cert.goal; {
	case goal.Form == Tau:
		return goal.Value
	case goal.Form == Sigma && start && at.l1 == 0:
		return f.cert.bound // the full Newton step from τ = 0
	case goal.Form == Lambda, start && f.hint > 0:
		return math.Inf(1)
	case d.Slope == 0 && at.residual < f.target:
		return at.l1 / 2
	case d.Slope == 0:
		return at.l1
	}
	run := d.Norm / d.Slope // −1/φ′
	newton := (at.residual - f.target) * run
	if newton < 0 {
		return at.l1 + max(newton, -at.l1/2)
	}
	// At a solution of the LASSO, λ equals the slope. Their ratio says how far
	// to trust the step.
	trust := min(at.lambda/d.Slope, 1)
	return at.l1 + trust*trust*newton
}

// fall returns the least factor by which λ may be multiplied.
func fall(at state) float64 { return 1 - maxFall*max(0, 1-at.relativeMotion()/holdMotion) }
