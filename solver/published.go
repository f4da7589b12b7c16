package solver

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
)

// A lasso holds the variables of the paper's algorithms for one LS(τ), under
// the paper's names, except that g is Aᵀr and h follows it in sign.
//
// The paper returns y after checking the gap of x. Here the point that was
// checked is the one returned.
type lasso struct {
	mon  *pareto.Monitor[float64]
	ball *l1ball.Ball[float64]
	tau  float64
	l    float64 // L
	// solved is the test ηₖ ≤ η, for a caller that goes on afterwards. The
	// monitor ends the whole solve.
	solved func() bool

	point            // xₖ
	trial      point // a candidate for the next prox-centre
	k          int
	c, h, y, z []float64
}

// A point is an x with its residual, its gradient and its duality gap.
type point struct {
	x, r, g []float64
	dual    pareto.Dual
	eta     float64
}

// published runs one of the paper's methods from x, and leaves the result there.
func published(mon *pareto.Monitor[float64], a Operator, x []float64, opts Options) {
	m, n := a.Dims()
	vector := func() []float64 { return make([]float64, n) }
	s := &lasso{
		mon: mon, ball: mon.NewBall(nil), l: opts.Lipschitz,
		solved: func() bool { return false },
		point:  point{x: slices.Clone(x), r: make([]float64, m), g: vector()},
		trial:  point{x: vector(), r: make([]float64, m), g: vector()},
		c:      vector(), h: vector(), y: vector(), z: vector(),
	}
	if s.l == 0 {
		s.l = s.estimateL(a)
	}
	mon.Curvature(s.l)
	s.l = cmp.Or(s.l, 1) // any step suits a zero operator
	inner := map[Method]func(){
		Nesterov:    s.nesterov,
		NestaLassoK: func() { s.nestaLassoK(cmp.Or(opts.K, 20)) },
		NestaLasso:  s.nestaLasso,
	}[opts.Method]

	s.tau = mon.Admit(s.ball, s.x)
	s.evaluate(&s.point)
	if goal := mon.Certificate().Goal(); goal.Form == pareto.Sigma {
		s.parnes(goal.Value, inner)
	} else if s.report() {
		s.setTau(goal.Value)
		inner()
	}
	copy(x, s.x)
}

// estimateL returns a little more than ‖A‖², by the power method, or 0 if
// that vanishes or is not finite.
func (s *lasso) estimateL(a Operator) float64 {
	if linop.HasOrthonormalRows(a) {
		return 1
	}
	const steps, margin = 15, 1.05
	rng, v, r := rand.New(rand.NewPCG(1, 2)), s.trial.x, s.trial.r
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	for range steps {
		vec.Scale(v, 1/floats.Norm(v, 2), v) // unlike vec's, this norm squares nothing
		s.mon.Apply(r, v)
		if s.mon.Adjoint(v, r); vec.NormInf(v) == 0 || !s.mon.Finite(vec.NormInf(v)) {
			return 0
		}
	}
	return margin * floats.Norm(v, 2)
}

// evaluate computes r = b − Ax, g = Aᵀr and η at p.x.
func (s *lasso) evaluate(p *point) {
	s.mon.Residual(p.r, p.x)
	p.dual = s.mon.Gradient(s.ball, p.g, p.r)
	p.eta = s.gap(p.dual)
}

// gap returns η = ‖r‖ − (bᵀr − τ‖g‖∞)/‖r‖, or ‖r‖ if that is less.
func (s *lasso) gap(d pareto.Dual) float64 {
	if d.Norm == 0 {
		return 0
	}
	return d.Norm - max(0, d.Dot-s.tau*d.Slope)/d.Norm
}

// setTau starts on another LS(τ) from the present x.
func (s *lasso) setTau(tau float64) {
	s.tau = tau
	if s.ball.Norm(s.x) > tau {
		s.ball.Project(s.x, s.x, tau)
		s.evaluate(&s.point)
	}
	s.eta = s.gap(s.dual)
}

// report shows x to the monitor, and says whether the solve goes on.
func (s *lasso) report() bool { return !s.mon.Step(s.x, s.dual.Norm, s.ball.Norm(s.x)) }

// descend sets dst = proj₁(x + g/L, τ).
func (s *lasso) descend(dst, x, g []float64) {
	vec.AddScaled(dst, x, 1/s.l, g)
	s.ball.Project(dst, dst, s.tau)
}
