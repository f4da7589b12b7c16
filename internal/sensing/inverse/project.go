package inverse

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Project moves x to the nearest image whose residual is at most sigma.
//
// If the rows are not orthonormal it goes most of the way, in System.Steps at most.
// It then starts from the last move, so repeated calls on images that settle
// become exact.
func (p *Problem[T]) Project(x []T, sigma float64) { p.move(x, goal{sigma: sigma}) }

// Blend moves x to the u that minimises ‖u − x‖² + weight·residual(u)², as exactly
// as Project does. The weight is positive, and may be infinite.
func (p *Problem[T]) Blend(x []T, weight float64) { p.move(x, goal{weight: weight}) }

// A goal is that of Blend, or of Project if its weight is 0.
type goal struct{ sigma, weight float64 }

func (p *Problem[T]) move(x []T, g goal) {
	if p.ascent != nil {
		p.ascend(x, g, p.ascent.steps, roughly)
		return
	}
	if _, ok := p.basis(0).(linop.InPlace[T]); ok {
		p.moveInPlace(x, g)
		return
	}
	p.Apply(p.misfit, x)
	vec.Sub(p.misfit, p.misfit, p.Y)
	if p.shrinkMisfit(g) {
		p.subtractAdjoint(x, p.misfit)
	}
}

func (p *Problem[T]) moveInPlace(x []T, g goal) {
	for b, basis := range p.bases {
		basis.(linop.InPlace[T]).Analyse(p.Part(p.misfit, b), p.Block(x, b), p.Part(p.Y, b))
	}
	share := p.excess(g)
	for b := len(p.bases) - 1; b >= 0; b-- { // the last block is still in the cache
		p.bases[b].(linop.InPlace[T]).Synthesise(p.Block(x, b), p.Part(p.misfit, b), share)
	}
	p.products += 2 * len(p.bases)
}

// shrinkMisfit cuts the misfit down to the part that a move should remove, and
// reports whether there is any.
func (p *Problem[T]) shrinkMisfit(g goal) bool {
	share := p.excess(g)
	if share != 0 && share != 1 {
		vec.Scale(p.misfit, share, p.misfit)
	}
	return share != 0
}

// excess returns the share of the misfit that a move should remove. A weight leaves
// 1/(1 + weight·gain²) of each reading's. Where gains make that differ between
// readings, excess scales the misfit itself.
func (p *Problem[T]) excess(g goal) T {
	weight := g.weight
	if weight == 0 && g.sigma > 0 {
		switch residual := p.Weigh(p.misfit); {
		case residual <= g.sigma:
			return 0
		case p.Gains == nil:
			return T(1 - g.sigma/residual)
		}
		weight = p.multiplier(g.sigma)
	}
	switch {
	case g == goal{} || math.IsInf(weight, 1):
		return 1
	case p.Gains == nil:
		return T(weight / (1 + weight))
	}
	for i, gain := range p.Gains {
		p.misfit[i] *= T(1 - 1/(1+weight*float64(gain)*float64(gain)))
	}
	return 1
}

// subtractAdjoint sets x = x − V y.
func (p *Problem[T]) subtractAdjoint(x, y []T) {
	u := &p.update
	if u.step == nil {
		u.init(len(x) / p.Blocks())
	}
	for b := range p.Blocks() {
		p.AdjointBlock(u.step, y, b)
		u.plane = p.Block(x, b)
		p.Team.Do((len(u.step)+updatePiece-1)/updatePiece, u.task)
	}
	u.plane = nil
}

// multiplier returns the weight with which a move leaves a residual of sigma.
// The reciprocal of that residual is concave and nearly linear in the weight, so
// Newton's method on it rises to the root in a few steps.
func (p *Problem[T]) multiplier(sigma float64) float64 {
	var weight float64
	for range 100 {
		var squares, slope float64
		for i, gain := range p.Gains {
			g := float64(gain)
			keep := 1 / (1 + weight*g*g)
			r := g * float64(p.misfit[i]) * keep
			squares += r * r
			slope += r * r * g * g * keep
		}
		excess := math.Sqrt(squares)/sigma - 1
		if !(excess > 1e-12) {
			break
		}
		weight += excess * squares / slope
	}
	return weight
}

const updatePiece = 1 << 14

// An update subtracts step from plane, a piece at a time.
type update[T simd.Float] struct {
	plane, step []T
	task        func(worker, i int)
}

func (u *update[T]) init(n int) {
	u.step = huge.Make[T](n)
	u.task = func(_, i int) {
		lo, hi := i*updatePiece, min((i+1)*updatePiece, n)
		vec.Sub(u.plane[lo:hi], u.plane[lo:hi], u.step[lo:hi])
	}
}
