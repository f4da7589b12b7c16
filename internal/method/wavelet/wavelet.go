// Package wavelet recovers the image that has the fewest wavelet coefficients, in
// the sense of their ℓ₁ norm, with the PARNES solver.
package wavelet

import (
	"cmp"
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// Method minimises the ℓ₁ norm on each of several shifted grids, and averages the images.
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

// allowance returns the misfit, in grey levels, that a reading is allowed by
// default. Even exact readings get some: projecting that solution onto them
// gives as good a picture as basis pursuit does, for far fewer products. The
// fewer low frequencies are measured, the larger they are and the more they get.
func allowance[T simd.Float](p *inverse.Problem[T]) float64 {
	exact := 1.0
	if !p.Flat {
		exact = min(max(0.25/p.Ratio, 0.7), 4)
	}
	return math.Hypot(exact, noiseAllowance*p.Noise)
}

// A shift is the offset of a wavelet grid, in pixels.
type shift struct{ dx, dy int }

// gridShift returns the i-th of 64 different offsets. In each group of
// two, four or eight, the offsets differ along both axes modulo that number.
func gridShift(i int) shift {
	// An odd stride keeps that, and moves the coarse levels too, where the blocks
	// of a low ratio lie.
	const stride = 13
	return shift{stride * (i % 8), stride * (([8]int{0, 1, 3, 2, 7, 6, 5, 4}[i%8] + i/8) % 8)}
}

// solve minimises ‖c‖₁ subject to the residual bound on each grid, and averages the
// images. The bound is convex, so the mean meets it too.
func solve[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, req method.Request) (method.Answer, error) {
	a := NewSynthesis(p, *cmp.Or(req.Wavelet, &dwt.Haar), CappedGains(p.Gains))
	b, bpdn := a.Readings(), engine(a, req)
	ans := method.Answer{
		Outcome: method.Outcome{Status: status.Converged},
		Sigma:   req.Sigma(len(b), p.Noise, allowance(p)),
	}
	opts := EngineOptions(p, req.Limits, ans.Sigma)

	coefficients, grids, solved := huge.Make[T](len(x)), cmp.Or(req.Shifts, defaultShifts), 0
	a.Adjoint(coefficients, b)
	opts.Lambda = ans.Sigma / math.Sqrt(float64(len(b)))
	for ; solved < grids && ans.Status != status.TimeLimit; solved++ {
		if solved > 0 {
			a.regrid(coefficients, gridShift(solved-1), gridShift(solved))
		}
		stage := req.Stage(float64(solved)/float64(grids), float64(solved+1)/float64(grids))
		opts.Progress = func(it pareto.Progress[T]) { stage.Report(closeness(it, ans.Sigma, opts.GapTol)) }
		result, err := bpdn(ctx, coefficients, b, ans.Sigma, opts)
		if err != nil {
			return ans, err
		}
		opts.Lambda, ans.Gap = result.Lambda, max(ans.Gap, result.Gap)
		if result.Status != status.Converged && !nearEnough(result, b, ans.Sigma, req.Limits) {
			ans.Status = result.Status
		}
		a.accumulate(x, coefficients)
	}
	vec.Scale(x, 1/T(solved), x)
	if p.System.Setup.Kind.RandomCosines && !req.FixedSigma {
		for c, channel := range p.System.Channels {
			shrinkUnmeasured(p.Plane(x, c), p.Width, channel.Rows, p.Team)
		}
	}
	return ans, nil
}

// A bpdn minimises ‖x‖₁ subject to ‖b − Ax‖ ≤ sigma, for a fixed A.
type bpdn[T simd.Float] func(context.Context, []T, []T, float64, pareto.Options[T]) (pareto.Result, error)

// engine returns the tuned solver, or the one that the request names, which works in float64.
func engine[T simd.Float](a *Synthesis[T], req method.Request) bpdn[T] {
	double, ok := any(a).(*Synthesis[float64])
	if !ok || req.Engine == nil {
		return pareto.New[T](a, a.p.Team).BPDN
	}
	var run bpdn[float64] = func(ctx context.Context, x, b []float64, sigma float64, opts pareto.Options[float64],
	) (pareto.Result, error) {
		return req.Engine(ctx, double, x, b, sigma, opts)
	}
	return any(run).(bpdn[T])
}

// nearEnough reports whether basis pursuit, under default limits, ran out of
// iterations at a point that meets pursuitTol.
func nearEnough[T simd.Float](result pareto.Result, b []T, sigma float64, limits method.Limits) bool {
	return sigma == 0 && limits.Tol == 0 && limits.MaxIter == 0 && result.Status == status.IterationLimit &&
		result.Gap <= pursuitTol && result.Residual <= pursuitTol*vec.Norm2(b)
}

// EngineOptions returns the tolerances, and weights that make weak components dearer.
func EngineOptions[T simd.Float](p *inverse.Problem[T], limits method.Limits, sigma float64) pareto.Options[T] {
	opts := pareto.Options[T]{Tol: pictureTol, GapTol: pictureGap, MaxIter: limits.MaxIter, Deadline: limits.Deadline}
	if limits.Tol != 0 {
		opts.Tol, opts.GapTol = limits.Tol, limits.Tol
	} else if sigma == 0 {
		opts.Tol, opts.GapTol, opts.MaxIter = exactTol, exactTol, cmp.Or(limits.MaxIter, pursuitIter)
	}
	if p.Joint.Basis != nil {
		for _, strength := range p.Joint.Strengths {
			opts.Weights = append(opts.Weights, T(1/math.Sqrt(strength)))
		}
	}
	return opts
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

// closeness estimates the share of a solve that is done. The errors of residual
// and objective fall about geometrically, so it is linear in their logarithm.
func closeness[T simd.Float](it pareto.Progress[T], sigma, tol float64) float64 {
	excess := 0.0
	if sigma > 0 {
		excess = 1 - sigma/it.Residual
	}
	return min(1, math.Log(max(excess, it.Gap, tol))/math.Log(tol))
}
