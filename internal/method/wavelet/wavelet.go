// Package wavelet recovers the image that has the fewest wavelet coefficients, in
// the sense of their ℓ₁ norm, with the PARNES solver.
//
// The solution on one grid of wavelets is blocky. By default a loose solve on Haar
// coefficients is therefore refined under the penalty of package haar. Where the user
// chooses the grids or another wavelet, close solves on shifted grids are averaged.
package wavelet

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// Method minimises the ℓ₁ norm, and then refines or averages.
var Method = &method.Method{
	Name: "parnes", Summary: "the quick default",
	Takes: []method.Option{
		method.TakesWavelet, method.TakesShifts, method.TakesSolver,
		method.TakesSigma, method.TakesTol, method.TakesMaxIter, method.TakesTimeout,
	},
	Bytes: 64, Certified: true, Single: solve[float32], Double: solve[float64],
}

const (
	// With σ = 0 and no tolerance given, a solve aims at exactTol, which a sparse
	// image soon reaches. A photograph would take hours, so after pursuitIter
	// iterations a residual of pursuitTol·‖b‖ and a gap of pursuitTol suffice.
	exactTol    = 1e-6
	pursuitIter = 2000
	pursuitTol  = 1e-3
)

// tightBound is the misfit of a reading, in grey levels, below which a user's bound
// asks for the ℓ₁ solution itself: the refinement is not that exact.
const tightBound = 0.25

func solve[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, req method.Request,
) (ans method.Answer, err error) {
	filter := *cmp.Or(req.Wavelet, &dwt.Haar)
	a := NewSynthesis(p, filter, CappedGains(p.Gains))
	if req.Shifts > 0 || filter != dwt.Haar || req.FixedSigma && p.Noise < tightBound {
		ans, err = average(ctx, a, x, req)
	} else {
		ans, err = solveAndRefine(ctx, a, x, req)
	}
	if err == nil && p.System.Setup.Kind.Adapts && !req.FixedSigma {
		dampGuesses(a, x)
	}
	if err == nil && p.System.Setup.Kind.RandomCosines && !req.FixedSigma {
		for c, channel := range p.System.Channels {
			shrinkUnmeasured(p.Plane(x, c), p.Plane(a.block, 0), p.Width, channel.Rows, p.Team)
		}
	}
	return ans, err
}

// solveShare is the part of the progress that the solve stands for, before a refinement.
const solveShare = 0.3

// solveAndRefine minimises the weighted ‖c‖₁ on one grid, and refines that image.
func solveAndRefine[T simd.Float](ctx context.Context, a *Synthesis[T], x []T, req method.Request,
) (method.Answer, error) {
	p, b := a.p, a.Readings()
	root := math.Sqrt(float64(len(b)))
	sigma := req.Sigma(len(b), p.Noise, math.Hypot(startAllowance*vec.Norm2(b)/root, startNoise*p.Noise))
	opts := EngineOptions(p, req.Limits, sigma)
	if !p.System.Setup.Kind.Coils { // there the weights only slow the solve
		opts.Weights, opts.Ends = weights(p, opts.Groups, weightedLevels)
	}
	opts.Lambda, opts.Progress = sigma/root, progress[T](req.Stage(0, solveShare), sigma, opts.GapTol)

	tuned := pareto.New[T](a, p.Team)
	a.Adjoint(x, b)
	result, err := engine(a, tuned, req)(ctx, x, b, sigma, opts)
	ans := method.Answer{Outcome: method.Outcome{Status: result.Status, Gap: result.Gap}, Sigma: sigma}
	if err != nil {
		return ans, err
	}
	image := tuned.Retire()
	defer huge.Free(image)
	for c := range p.Channels {
		a.render(p.Plane(image, c), x, c)
	}
	if !req.FixedSigma {
		sigma = 0
	}
	outcome, err := newRefinement(p, sigma).run(ctx, x, image, req.Stage(solveShare, 1))
	if ans.Status == status.Converged {
		ans.Status = outcome
	}
	return ans, err
}

// A bpdn minimises ‖x‖₁ subject to ‖b − Ax‖ ≤ sigma, for a fixed A.
type bpdn[T simd.Float] func(context.Context, []T, []T, float64, pareto.Options[T]) (pareto.Result, error)

// engine returns the tuned solver, or the one that the request names, which works in float64.
func engine[T simd.Float](a *Synthesis[T], tuned *pareto.Solver[T], req method.Request) bpdn[T] {
	double, ok := any(a).(*Synthesis[float64])
	if !ok || req.Engine == nil {
		return tuned.BPDN
	}
	var run bpdn[float64] = func(ctx context.Context, x, b []float64, sigma float64, opts pareto.Options[float64],
	) (pareto.Result, error) {
		return req.Engine(ctx, double, x, b, sigma, opts)
	}
	return any(run).(bpdn[T])
}

// EngineOptions returns the tolerances, and weights that make weak components dearer.
func EngineOptions[T simd.Float](p *inverse.Problem[T], limits method.Limits, sigma float64) pareto.Options[T] {
	opts := pareto.Options[T]{Tol: pictureTol, GapTol: pictureGap, MaxIter: limits.MaxIter, Deadline: limits.Deadline}
	if limits.Tol != 0 {
		opts.Tol, opts.GapTol = limits.Tol, limits.Tol
	} else if sigma == 0 {
		opts.Tol, opts.GapTol, opts.MaxIter = exactTol, exactTol, cmp.Or(limits.MaxIter, pursuitIter)
	}
	if p.System.Setup.Kind.Coils {
		opts.MaxIter = cmp.Or(limits.MaxIter, coilIter)
	}
	if p.System.Setup.Meaning == sensing.Complex {
		opts.Groups.Parts = p.Channels // the norm is that of the magnitudes
	}
	opts.Weights, opts.Ends = weights(p, opts.Groups, 1)
	return opts
}

// weights returns the cost of the coefficients in each stretch of them, and where it ends.
// The cost falls from the finest level on for as many as given. They are nil if all are 1.
func weights[T simd.Float](p *inverse.Problem[T], groups l1ball.Groups, levels int) (costs []T, ends []int) {
	if levels == 1 && p.Joint.Basis == nil {
		return nil, nil
	}
	sizes := []int{p.Width * p.Height}
	for w, h := p.Width, p.Height; w*h > 1 && len(sizes) < levels; {
		w, h = (w+1)/2, (h+1)/2
		sizes = append(sizes, w*h)
	}
	for c, strength := range p.Joint.Strengths[:groups.Count(p.Channels)] {
		for level, size := range slices.Backward(sizes) {
			costs = append(costs, T(math.Pow(levelWeight, -float64(level))/math.Sqrt(strength)))
			ends = append(ends, c*sizes[0]+size)
		}
	}
	return costs, ends
}

// maxGain is the most by which one reading may outweigh the median one. The mean
// of a 0/1 mask has a gain of tens, which would slow the solver as many times.
const maxGain = 2

// CappedGains loosens the bound on readings of large gain. The final projection
// restores it.
func CappedGains[T simd.Float](gains []T) []T {
	if gains == nil {
		return nil
	}
	capped := make([]T, len(gains))
	vec.Clamp(capped, gains, 0, maxGain)
	return capped
}

// progress reports the share of a solve that is done. The errors of residual and
// objective fall about geometrically, so it is linear in their logarithm.
func progress[T simd.Float](stage method.Limits, sigma, tol float64) func(pareto.Progress[T]) {
	return func(it pareto.Progress[T]) {
		excess := 0.0
		if sigma > 0 {
			excess = 1 - sigma/it.Residual
		}
		stage.Report(min(1, math.Log(max(excess, it.Gap, tol))/math.Log(tol)))
	}
}
