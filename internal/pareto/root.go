package pareto

import "math"

// An aim says how to shrink the next point: by lambda/L, and further if that
// leaves it outside the ball of radius tau.
type aim struct{ tau, lambda float64 }

// A rootFinder steers the iterates along the Pareto curve φ(τ) to the goal.
//
// It takes a damped Newton step on τ in every iteration. Newton alone would
// overshoot, since an unfinished iterate overstates φ; the multiplier λ would
// collapse, and with it the force that makes x sparse. So λ has a floor, which
// sinks only as fast as the iterates settle.
type rootFinder struct {
	cert    *Certificate
	hint    float64 // Options.Lambda
	started bool
	// A residual at which to wait for the dual bound, or 0. Near a residual of
	// zero the iterates crawl and r is mostly rounding error, so basis pursuit
	// gets there by stages, and proves its bound on the way.
	stage float64
}

const (
	maxFall   = 0.3  // the share of λ that an iteration at rest may give up
	restless  = 0.67 // the motion, as a share of ‖r‖², at which λ stops falling
	hintBoost = 6    // a dense start is thinned with this multiple of the hint

	nearZero   = 1e-6 // the σ, as a share of ‖b‖, below which stages are used
	firstStage = 1e-3 // as a share of ‖b‖
	stageRatio = 0.01
)

func newRootFinder(cert *Certificate, hint float64) rootFinder {
	f := rootFinder{cert: cert, hint: hint}
	if cert.goal.Value < nearZero*cert.normB {
		f.stage = firstStage * cert.normB
	}
	return f
}

// next returns the aim of the step from the iterate at, whose gradient gave d.
func (f *rootFinder) next(at state, d Dual) aim {
	goal, first := f.cert.goal, !f.started
	f.started = true
	if first {
		at.lambda = d.Slope
	}
	switch {
	case goal.Form == Tau:
		return aim{tau: goal.Value}
	case goal.Form == Lambda:
		return aim{math.Inf(1), max(goal.Value, at.lambda*fall(at))}
	case first && at.l1 == 0:
		return aim{tau: f.cert.bound} // the full Newton step from τ = 0
	case first && f.hint > 0:
		return aim{math.Inf(1), hintBoost * f.hint}
	}
	run := math.Inf(1) // −1/φ′
	if d.Slope > 0 {
		run = d.Norm / d.Slope
	}
	f.leaveStage(at, run)
	target := max(goal.Value, f.cert.slack()/2, f.stage)
	if at.residual < target {
		return aim{at.l1 - min((target-at.residual)*run, at.l1/2), at.lambda * min(target/at.residual, 4)}
	}
	if d.Slope == 0 {
		return aim{tau: at.l1}
	}
	// At a solution of the LASSO, λ equals the slope. Their ratio says how far
	// to trust the Newton step.
	trust := min(at.lambda/d.Slope, 1)
	// While x moves, φ is taken to be proportional to λ. At rest, Newton's
	// method knows better, and the growing exponent hands over to it.
	proportional := math.Pow(target/at.residual, 1+0.003/at.unrest())
	return aim{at.l1 + trust*trust*(at.residual-target)*run, at.lambda * max(fall(at), proportional)}
}

// fall returns the least factor by which λ may be multiplied.
func fall(at state) float64 { return 1 - maxFall*max(0, 1-at.unrest()/restless) }

// leaveStage moves on once the bound accounts for most of the remaining step.
func (f *rootFinder) leaveStage(at state, run float64) {
	c := f.cert
	if at.residual > 2*f.stage {
		return
	}
	remaining := (at.residual - c.goal.Value) * run
	switch open := at.l1 + remaining - c.bound; {
	case open <= 0.9*c.gapTol*at.l1:
		f.stage = 0
	case open <= 0.3*remaining && !math.IsInf(run, 1):
		f.stage *= stageRatio
	}
}
