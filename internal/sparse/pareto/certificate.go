package pareto

import "cmp"

// A Form is one of the three ways to trade the residual against the 1-norm.
type Form string

// The forms, named after their parameter.
const (
	Sigma  Form = "sigma"  // min ‖x‖₁ subject to ‖b − Ax‖ ≤ σ
	Tau    Form = "tau"    // min ‖b − Ax‖ subject to ‖x‖₁ ≤ τ
	Lambda Form = "lambda" // min ½‖b − Ax‖² + λ‖x‖₁
)

// A Goal picks one point of the Pareto curve.
type Goal struct {
	Form  Form
	Value float64
}

// A Dual sums up any vector r of measurement space. It proves that every x has
// ‖b − Ax‖·Norm + ‖x‖₁·Slope ≥ Dot: a line that the Pareto curve stays above.
type Dual struct {
	Dot   float64 // bᵀr
	Norm  float64 // ‖r‖₂
	Slope float64 // ‖Aᵀr‖∞, or the dual norm that weights and signs make of it
}

// residualFloor is the share of ‖b‖ that stands in for a smaller residual when
// a tolerance is made relative, so that a residual of zero can be asked for.
const residualFloor = 1e-3

// A Certificate judges points by the best lower bound on the goal's objective
// that it has been shown.
type Certificate struct {
	goal               Goal
	normB, tol, gapTol float64
	bound              float64
}

// NewCertificate returns a certificate that knows no bound but zero. The
// tolerances are those of Options, and zero has the same meaning.
func NewCertificate(goal Goal, normB, tol, gapTol float64) Certificate {
	tol = cmp.Or(tol, DefaultTol)
	return Certificate{goal: goal, normB: normB, tol: tol, gapTol: cmp.Or(gapTol, tol)}
}

// Goal returns the goal that c judges by.
func (c *Certificate) Goal() Goal { return c.goal }

// Add raises the bound to the one that d proves.
func (c *Certificate) Add(d Dual) { c.bound = max(c.bound, c.goal.boundFrom(d)) }

func (g Goal) boundFrom(d Dual) float64 {
	switch {
	case d.Norm == 0, g.Form == Sigma && d.Slope == 0:
		return 0
	case g.Form == Sigma:
		return (d.Dot - g.Value*d.Norm) / d.Slope
	case g.Form == Tau:
		return (d.Dot - g.Value*d.Slope) / d.Norm
	}
	// The best multiple of r that is dual feasible.
	s := max(0, min(d.Dot/(d.Norm*d.Norm), g.Value/d.Slope))
	return s * (d.Dot - s*d.Norm*d.Norm/2)
}

// Gap returns the share of a point's objective that the bound leaves open.
func (c *Certificate) Gap(residual, l1 float64) float64 {
	var objective, floor float64
	switch c.goal.Form {
	case Sigma:
		objective = l1
	case Tau:
		objective, floor = residual, residualFloor*c.normB
	default:
		objective = residual*residual/2 + c.goal.Value*l1
	}
	if objective <= c.bound {
		return 0
	}
	return (objective - c.bound) / max(objective, floor)
}

// ResidualLimit returns the largest residual that meets a goal of form Sigma.
func (c *Certificate) ResidualLimit() float64 { return c.goal.Value + c.slack() }

func (c *Certificate) slack() float64 { return c.tol * max(c.goal.Value, residualFloor*c.normB) }

// Met reports whether a point is within the tolerances. Methods keep to the
// constraint of form Tau themselves.
func (c *Certificate) Met(residual, l1 float64) bool { return c.shortfall(residual, l1) <= 1 }

// shortfall returns the factor by which the tolerances would have to grow for
// a point to meet them.
func (c *Certificate) shortfall(residual, l1 float64) float64 {
	factor := c.Gap(residual, l1) / c.gapTol
	if c.goal.Form == Sigma && residual > c.goal.Value {
		factor = max(factor, (residual-c.goal.Value)/c.slack())
	}
	return factor
}
