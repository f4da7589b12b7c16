package inverse

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// An ascent moves an image toward the readings of an operator that offers only
// products. The move is −V λ, and λ is found by accelerated gradient steps on the
// dual problem:
//
//	λ ← shrink(λ + Vᵀ(x − V λ) − Y)
//
// For orthonormal rows the first step is the closed form.
type ascent[T simd.Float] struct {
	steps int
	// dual and image are λ and V λ after the last step. The others are the point that
	// the momentum leads to, and hold the step before in between.
	dual, image           []T
	aheadDual, aheadImage []T
}

// The accuracies of a move: the size of its last step over that of its first.
const roughly, closely = 0.1, 1e-7

// throughCoils replaces closely for an MRI scan. Further steps would reach what the coils
// barely see, and add more noise than detail.
const throughCoils = 0.03

// fitSteps bounds the work of Fit. It leaves alone what the operator weakens to
// less than about 1/fitSteps, as the readings say little of that.
const fitSteps = 200

// Fit is Project for the end of a recovery: it takes as many steps as still help.
func (p *Problem[T]) Fit(x []T, sigma float64) { p.settle(x, goal{sigma: sigma}) }

// Balance is Blend as Fit is Project.
func (p *Problem[T]) Balance(x []T, weight float64) { p.settle(x, goal{weight: weight}) }

func (p *Problem[T]) settle(x []T, g goal) {
	if p.ascent == nil {
		p.move(x, g)
		return
	}
	p.ascent.forget()
	accuracy := closely
	if p.System.Setup.Kind.Coils {
		accuracy = throughCoils
	}
	p.ascend(x, g, fitSteps, accuracy)
}

func (a *ascent[T]) forget() {
	clear(a.dual)
	clear(a.image)
}

func (p *Problem[T]) ascend(x []T, g goal, steps int, accuracy float64) {
	a := p.ascent
	if a.dual == nil {
		m, n := p.Dims()
		a.dual, a.aheadDual, a.image, a.aheadImage = huge.Make[T](m), huge.Make[T](m), huge.Make[T](n), huge.Make[T](n)
	}
	var first float64
	for step, run := 0, 0; step < steps && !p.interrupted(); step++ {
		if momentum := T(run) / T(run+3); run > 0 {
			vec.Combine(a.aheadDual, 1+momentum, a.dual, -momentum, a.aheadDual)
			vec.Combine(a.aheadImage, 1+momentum, a.image, -momentum, a.aheadImage)
			vec.Sub(a.aheadImage, x, a.aheadImage)
		} else {
			copy(a.aheadDual, a.dual)
			vec.Sub(a.aheadImage, x, a.image)
		}
		p.Apply(p.misfit, a.aheadImage)
		vec.Sub(p.misfit, p.misfit, p.Y)
		vec.AddScaled(p.misfit, p.misfit, 1, a.aheadDual)
		if !p.shrinkMisfit(g) {
			clear(p.misfit)
		}
		p.Adjoint(a.aheadImage, p.misfit)

		change := vec.SquaredDistance(p.misfit, a.aheadDual)
		// By the law of cosines, this says that the step went against the momentum.
		if run++; change+vec.SquaredDistance(p.misfit, a.dual) < vec.SquaredDistance(a.aheadDual, a.dual) {
			run = 0
		}
		a.dual, a.aheadDual, p.misfit = p.misfit, a.dual, a.aheadDual
		a.image, a.aheadImage = a.aheadImage, a.image
		if step == 0 {
			first = change
		}
		if math.Sqrt(change) <= accuracy*math.Sqrt(first) {
			break
		}
	}
	vec.Sub(x, x, a.image)
}

func (p *Problem[T]) interrupted() bool {
	select {
	case <-p.Done:
		return true
	default:
		return false
	}
}
