package pareto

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

// A certificate holds the best lower bound on the goal's objective so far.
type certificate struct {
	Goal
	normB, tol, gapTol float64
	bound              float64
}

// boundFrom returns the lower bound on the objective that d proves.
func (g Goal) boundFrom(d Dual) float64 {
	if d.Norm == 0 {
		return 0
	}
	switch g.Form {
	case Sigma:
		if d.Slope == 0 {
			return 0
		}
		return (d.Dot - g.Value*d.Norm) / d.Slope
	case Tau:
		return (d.Dot - g.Value*d.Slope) / d.Norm
	default:
		// The best multiple of r that is dual feasible.
		s := max(0, min(d.Dot/(d.Norm*d.Norm), g.Value/d.Slope))
		return s * (d.Dot - s*d.Norm*d.Norm/2)
	}
}

// gap returns the share of the objective that the bound does not account for.
func (c *certificate) gap(residual, l1 float64) float64 {
	var objective, floor float64
	switch c.Form {
	case Sigma:
		objective = l1
	case Tau:
		objective, floor = residual, residualFloor*c.normB
	default:
		objective = residual*residual/2 + c.Value*l1
	}
	if objective <= c.bound {
		return 0
	}
	return (objective - c.bound) / max(objective, floor)
}

// residualLimit returns the largest residual that meets a goal of form Sigma.
func (c *certificate) residualLimit() float64 {
	return c.Value + c.tol*max(c.Value, residualFloor*c.normB)
}

// met reports whether a point is within the tolerances. Methods keep to the
// constraint of form Tau themselves.
func (c *certificate) met(residual, l1 float64) bool {
	return (c.Form != Sigma || residual <= c.residualLimit()) && c.gap(residual, l1) <= c.gapTol
}
