package rival

// gpsr is Figueiredo, Nowak and Wright's monotone GPSR-BB: gradient projection
// on the split x = u − v with u, v ≥ 0.
type gpsr struct {
	// stages is the number of values of λ; 1 is no continuation.
	stages int
}

func (m gpsr) loop(s *run, x []float64, lambda float64) {
	p := newDescent(s, x)
	step := 1.0
	p.continuation(lambda, m.stages, 1e-3, func(lambda float64, _ bool) bool {
		slope, length := p.splitDirection(step, lambda)
		p.propose()
		step = spectralStep(length, p.adad)
		// The objective is quadratic in (u, v), so the line search is exact.
		if -slope < p.adad {
			return p.move(max(-slope, 0) / p.adad)
		}
		return p.move(1)
	})
}

// splitDirection sets d to δu − δv for a projected gradient step in (u, v), and
// returns the objective's slope along it and ‖δu‖² + ‖δv‖². The method removes
// any common part of u and v, so they are the two signs of x.
func (p *descent) splitDirection(step, lambda float64) (slope, length float64) {
	g, d := p.g[:len(p.x)], p.d[:len(p.x)]
	for i, x := range p.x {
		gradU, gradV := lambda-g[i], lambda+g[i]
		if x == 0 && gradU >= 0 && gradV >= 0 {
			d[i] = 0
			continue
		}
		du, dv := max(-step*gradU, -max(x, 0)), max(-step*gradV, min(x, 0))
		if p.nonNegative {
			dv = 0
		}
		d[i] = du - dv
		slope += gradU*du + gradV*dv
		length += du*du + dv*dv
	}
	return slope, length
}
