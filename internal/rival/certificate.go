package rival

import "github.com/parnes-cs/parnes/internal/pareto"

// residualFloor is the share of ‖b‖ that stands in for a smaller residual when
// a tolerance is made relative, so that a residual of zero can be asked for.
const residualFloor = 1e-3

// A certificate holds the best lower bound on the goal's objective so far.
type certificate struct {
	pareto.Goal
	normB, tol, gapTol float64
	bound              float64
}

// boundFrom returns the lower bound on the objective that d proves.
func (g *certificate) boundFrom(d pareto.Dual) float64 {
	if d.Norm == 0 {
		return 0
	}
	switch g.Form {
	case pareto.Sigma:
		if d.Slope == 0 {
			return 0
		}
		return (d.Dot - g.Value*d.Norm) / d.Slope
	case pareto.Tau:
		return (d.Dot - g.Value*d.Slope) / d.Norm
	default:
		// The best multiple of r that is dual feasible.
		s := max(0, min(d.Dot/(d.Norm*d.Norm), g.Value/d.Slope))
		return s * (d.Dot - s*d.Norm*d.Norm/2)
	}
}

// gap returns the share of the objective that the bound does not account for.
func (c *certificate) Gap(residual, l1 float64) float64 {
	var objective, floor float64
	switch c.Form {
	case pareto.Sigma:
		objective = l1
	case pareto.Tau:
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
func (c *certificate) ResidualLimit() float64 {
	return c.Value + c.tol*max(c.Value, residualFloor*c.normB)
}

// met reports whether a point is within the tolerances. Methods keep to the
// constraint of form Tau themselves.
func (c *certificate) Met(residual, l1 float64) bool {
	return (c.Form != pareto.Sigma || residual <= c.ResidualLimit()) && c.Gap(residual, l1) <= c.gapTol
}

func newCertificate(g pareto.Goal, normB, tol, gapTol float64) certificate {
	return certificate{Goal: g, normB: normB, tol: tol, gapTol: gapTol}
}

func (c *certificate) Add(d pareto.Dual) { c.bound = max(c.bound, c.boundFrom(d)) }
