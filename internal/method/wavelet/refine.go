package wavelet

import (
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/haar"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// A refinement lowers the penalty of package haar among the images that fit the
// readings, by gradient steps with momentum, each followed by a move to the readings.
//
// The penalty is not convex. Its level starts high, where it nearly is, and falls no
// faster than the image settles. So a photograph takes a dozen steps, and a drawing
// whose edges have far to go takes as many as they need.
type refinement[T simd.Float] struct {
	p *inverse.Problem[T]
	schedule
	shape haar.Shape
	// spread is the weight of the weakest component over that of the strongest.
	spread float64
	// sigma is the user's bound on the residual, or 0.
	sigma float64
	// size and lastSize are those of the penalty's steps at the first level and at the last.
	size, lastSize float64
	mostMomentum   float64
	// descent, unless it is 0, is the length of a gradient step that replaces each move to the readings.
	descent float64
}

// Refine refines any start x as the method refines its solve, for the noise that p states.
// The status is Converged unless a limit cut the work short.
func Refine[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, limits method.Limits,
) (status.Status, error) {
	return newRefinement(p, 0).run(ctx, x, huge.Clone(x), limits)
}

func newRefinement[T simd.Float](p *inverse.Problem[T], sigma float64) *refinement[T] {
	r := &refinement[T]{p: p, schedule: coarseFirst, sigma: sigma}
	r.size, r.lastSize, r.mostMomentum = stepSize, stepSize, mostMomentum
	if p.Flat {
		r.schedule = flat
	}
	weakest := p.Joint.Strengths[p.Channels-1]
	r.spread = 1 / weakest
	r.shape = haar.Shape{Width: p.Width, Height: p.Height, Basis: p.Joint.Basis, Diagonal: r.diagonal}
	for _, strength := range p.Joint.Strengths {
		r.shape.Weights = append(r.shape.Weights, weakest/strength)
	}
	ratio, noise := p.Useful()
	scarcity := math.Pow(usualRatio/ratio, scarcityPower)
	r.first = math.Hypot(r.first, firstNoise*noise)
	r.last = min(math.Hypot(r.last*scarcity, lastNoise*noise), r.first/2)
	// The weakest component bounds the step, which makes it a short one for the strongest.
	r.steps = math.Ceil(r.steps * max(scarcity, 1) * math.Pow(r.spread, spreadSteps))
	r.warmUp /= math.Pow(r.spread, spreadWarmUp)
	if p.System.Setup.Kind.Coils {
		r.suitCoils()
	}
	return r
}

// run refines the image in from, overwrites it, and leaves the result in x.
func (r *refinement[T]) run(ctx context.Context, x, from []T, limits method.Limits) (status.Status, error) {
	penalty, fall := haar.New[T](r.shape, r.p.Team), math.Pow(r.last/r.first, 1/r.steps)
	now, before, level, outcome := from, x, r.first, status.Converged
	r.fit(now, level)
	if r.descent == 0 {
		level = max(level, peakShare*(vec.NormInf(now)-usualPeak))
	}
	for i := 0; level > r.last*math.Sqrt(fall) && outcome == status.Converged; i++ {
		if err := ctx.Err(); err != nil {
			return outcome, err
		}
		momentum := min(1-(1-firstMomentum)*r.warmUp/(r.warmUp+float64(i)), r.mostMomentum)
		size := r.size * math.Pow(r.lastSize/r.size, max(math.Log(level/r.first)/math.Log(r.last/r.first), 0))
		step := haar.Step{Level: level / math.Pow(r.spread, spreadLevel), Size: size * (1 + momentum), Momentum: momentum}
		previous := before
		if i == 0 {
			previous = now
		}
		motion := math.Sqrt(penalty.Descend(before, now, previous, step) / float64(len(x)))
		r.fit(before, level)
		now, before = before, now

		if held := min(hold*motion, rise*level); held > fall*level && float64(i) < patience*r.steps {
			level = held
		} else {
			level *= fall
		}
		limits.Report(math.Log(min(level/r.first, 1)) / math.Log(fall*r.last/r.first))
		if limits.Expired() {
			outcome = status.TimeLimit
		} else if i+1 == limits.MaxIter && level > r.last {
			outcome = status.IterationLimit
		}
	}
	if &now[0] != &x[0] {
		r.p.Team.Ranges(len(x), func(lo, hi int) { copy(x[lo:hi], now[lo:]) })
	}
	return outcome, nil
}

// fit moves x to the readings: to within the user's bound, or else as far as they are
// worth more than the prior at that level, which is all the way if they are exact.
func (r *refinement[T]) fit(x []T, level float64) {
	if r.descent > 0 {
		r.p.Descend(x, r.descent)
		return
	}
	if r.sigma > 0 {
		r.p.Project(x, r.sigma)
		return
	}
	r.p.Blend(x, trust*math.Pow(usualRatio/r.p.Ratio, trustPower)*level*level/(r.spread*r.p.Noise*r.p.Noise))
}
