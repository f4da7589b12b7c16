package recover

import (
	"cmp"
	"context"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
	"github.com/parnes-cs/parnes/wavelet"
)

const (
	// chromaWeight is how much more a chroma coefficient costs than a luma one.
	chromaWeight = 2.5

	// pictureTol and pictureGap are the default tolerances of the residual and
	// of the duality gap. The gap is a proof and a pessimistic one, and closing
	// it further makes each grid's picture blockier, not better.
	pictureTol = 0.05
	pictureGap = 0.1

	// With σ = 0 and no tolerance given, a solve aims at exactTol, which a sparse
	// image soon reaches. A photograph would take hours, so after pursuitIter
	// iterations a residual of pursuitTol·‖b‖ and a gap of pursuitTol suffice.
	exactTol    = 1e-6
	pursuitIter = 2000
	pursuitTol  = 1e-3

	// noiseAllowance is the share of its noise by which a reading may be missed.
	// The whole of it would smooth away detail too.
	noiseAllowance = 0.8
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

// gridShift returns the i-th of MaxShifts different offsets. In each group of
// two, four or eight, the offsets differ along both axes modulo that number.
func gridShift(i int) shift {
	// An odd stride keeps that, and moves the coarse levels too, where the blocks
	// of a low ratio lie.
	const stride = 13
	return shift{stride * (i % 8), stride * (([8]int{0, 1, 3, 2, 7, 6, 5, 4}[i%8] + i/8) % 8)}
}

// solvePARNES solves min ‖c‖₁ subject to the residual bound on each grid, and
// averages the images. The bound is convex, so the mean meets it too.
func solvePARNES[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, req request) (answer, error) {
	filter, _ := dwt.Lookup(string(cmp.Or(req.opts.Wavelet, wavelet.Haar)))
	a := newSynthesis(p, filter, cappedGains(p.Gains))
	b, engine := a.readings(), pareto.New[T](a, p.Team)
	ans := answer{
		Outcome: inverse.Outcome{Status: status.Converged},
		sigma:   req.sigma(len(b), p.Noise, allowance(p)),
	}
	opts := engineOptions(p, req.limits, ans.sigma)

	coefficients, grids, solved := huge.Make[T](len(x)), cmp.Or(req.opts.Shifts, DefaultShifts), 0
	a.Adjoint(coefficients, b)
	opts.Lambda = ans.sigma / math.Sqrt(float64(len(b)))
	for ; solved < grids && ans.Status != status.TimeLimit; solved++ {
		if solved > 0 {
			a.regrid(coefficients, gridShift(solved-1), gridShift(solved))
		}
		stage := req.limits.Stage(float64(solved)/float64(grids), float64(solved+1)/float64(grids))
		opts.Progress = func(it pareto.Progress[T]) { stage.Report(closeness(it, ans.sigma, opts.GapTol)) }
		result, err := engine.BPDN(ctx, coefficients, b, ans.sigma, opts)
		if err != nil {
			return ans, err
		}
		opts.Lambda, ans.Gap = result.Lambda, max(ans.Gap, result.Gap)
		if result.Status != status.Converged && !nearEnough(result, b, ans.sigma, req.limits) {
			ans.Status = result.Status
		}
		a.accumulate(x, coefficients)
	}
	vec.Scale(x, 1/T(solved), x)
	if req.sys.Setup.Kind == sensing.DCT && req.opts.Sigma.rule != fixed {
		for c, channel := range req.sys.Channels {
			temper(p.Plane(x, c), p.Width, channel.Rows, p.Team)
		}
	}
	return ans, nil
}

// nearEnough reports whether basis pursuit, under default limits, ran out of
// iterations at a point that meets pursuitTol.
func nearEnough[T simd.Float](result pareto.Result, b []T, sigma float64, limits inverse.Limits) bool {
	return sigma == 0 && limits.Tol == 0 && limits.MaxIter == 0 && result.Status == status.IterationLimit &&
		result.Gap <= pursuitTol && result.Residual <= pursuitTol*vec.Norm2(b)
}

func engineOptions[T simd.Float](p *inverse.Problem[T], limits inverse.Limits, sigma float64) pareto.Options[T] {
	opts := pareto.Options[T]{Tol: pictureTol, GapTol: pictureGap, MaxIter: limits.MaxIter, Deadline: limits.Deadline}
	if limits.Tol != 0 {
		opts.Tol, opts.GapTol = limits.Tol, limits.Tol
	} else if sigma == 0 {
		opts.Tol, opts.GapTol, opts.MaxIter = exactTol, exactTol, cmp.Or(limits.MaxIter, pursuitIter)
	}
	if p.Channels == 3 {
		opts.Weights = []T{1, chromaWeight, chromaWeight}
	}
	return opts
}

// maxGain is the most by which one reading may outweigh the median one. The mean
// of a 0/1 mask has a gain of tens, which would slow the solver as many times.
const maxGain = 2

// cappedGains loosens the bound on readings of large gain. The final projection
// restores it.
func cappedGains[T simd.Float](gains []T) []T {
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
