package rival

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// fpcAS is Wen, Yin, Goldfarb and Zhang's method. Shrinkage steps find a
// support and its signs, on which the objective is smooth; a quasi-Newton or
// conjugate gradient method then minimises it there.
type fpcAS struct {
	directions func() optimize.NextDirectioner
}

func newLBFGS() optimize.NextDirectioner { return &optimize.LBFGS{Store: 5} }

func newCG() optimize.NextDirectioner {
	return &optimize.CG{
		Variant: &optimize.PolakRibierePolyak{}, InitialStep: optimize.ConstantStepSize{Size: 1},
		IterationRestartFactor: 6, AngleRestartThreshold: -0.9,
	}
}

// subspaceIterations is the paper's limit for approximately sparse signals.
const subspaceIterations = 10

func (m fpcAS) loop(s *run, x []float64, lambda float64) {
	p := &spectralShrinkage{descent: newDescent(s, x)}
	sub := newSubspace(p.descent, m.directions())
	current := max(p.dualNorm(p.g)/fpcShrinkage, lambda)
	for p.iterate(current) {
		// A stage that has had no subspace solve must be nearly solved to end.
		excess := fpcGradientTol / 100.0
		if sub.identify() {
			if !sub.minimise(current) {
				return
			}
			p.forget()
			excess = fpcGradientTol
		}
		if p.dualNorm(p.g) <= (1+excess)*current {
			current = max(current/fpcShrinkage, lambda)
		}
	}
}

// A subspace is the problem restricted to the support and signs of x.
type subspace struct {
	*descent
	directions optimize.NextDirectioner
	support    []int
	at         optimize.Location
	direction  []float64
}

func newSubspace(p *descent, directions optimize.NextDirectioner) *subspace {
	n := len(p.x)
	return &subspace{
		descent: p, directions: directions, support: make([]int, 0, n), direction: make([]float64, n),
		at: optimize.Location{X: make([]float64, n), Gradient: make([]float64, n)},
	}
}

// identify records the support, and reports whether it is worth a subspace
// solve: it has nearly stopped changing, and the measurements can determine it.
func (p *subspace) identify() bool {
	before := len(p.support)
	p.support = p.support[:0]
	for i, x := range p.x {
		if x != 0 {
			p.support = append(p.support, i)
		}
	}
	size := len(p.support)
	return size > 0 && size <= len(p.r) && math.Abs(float64(size-before)) <= 0.01*float64(size)
}

// minimise takes exact line searches on the support, and reports whether the
// run goes on. Entries that reach zero stay there.
func (p *subspace) minimise(lambda float64) bool {
	size := len(p.support)
	p.at.X, p.at.Gradient, p.direction = p.at.X[:size], p.at.Gradient[:size], p.direction[:size]
	for k := range subspaceIterations {
		p.gather(lambda)
		if k == 0 {
			p.directions.InitDirection(&p.at, p.direction)
		} else {
			p.directions.NextDirection(&p.at, p.direction)
		}
		slope := p.scatter()
		if !(slope < 0) {
			break
		}
		p.propose()
		t := -slope / p.adad
		if math.IsInf(t, 0) {
			break
		}
		if l1, crossed := p.keepSigns(t); crossed {
			p.propose()
			if t = 1; lambda*l1+p.fitAt(1) >= p.objective(lambda) {
				break
			}
		}
		if !p.move(t) {
			return false
		}
	}
	return true
}

func (p *subspace) gather(lambda float64) {
	for k, i := range p.support {
		p.at.X[k], p.at.Gradient[k] = p.x[i], 0
		if p.x[i] != 0 {
			p.at.Gradient[k] = math.Copysign(lambda, p.x[i]) - p.g[i]
		}
	}
}

// scatter sets d to the direction, and returns the objective's slope along it.
func (p *subspace) scatter() float64 {
	clear(p.d)
	for k, i := range p.support {
		if p.x[i] != 0 {
			p.d[i] = p.direction[k]
		}
	}
	return vec.Dot(p.at.Gradient, p.direction)
}

// keepSigns reports whether x + t d changes a sign. If so, it sets d to the
// step that stops those entries at zero, and returns the ℓ₁ norm after it.
func (p *subspace) keepSigns(t float64) (l1 float64, crossed bool) {
	crosses := func(i int) bool { return (p.x[i]+t*p.d[i])*p.x[i] < 0 }
	if !slices.ContainsFunc(p.support, crosses) {
		return 0, false
	}
	for _, i := range p.support {
		if crosses(i) {
			p.d[i] = -p.x[i]
		} else {
			p.d[i] *= t
		}
		l1 += math.Abs(p.x[i] + p.d[i])
	}
	return l1, true
}
