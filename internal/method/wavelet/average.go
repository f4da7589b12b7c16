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

// average minimises ‖c‖₁ subject to the residual bound on each grid, and averages the
// images. The bound is convex, so the mean meets it too.
func average[T simd.Float](ctx context.Context, a *Synthesis[T], x []T, req method.Request) (method.Answer, error) {
	p, b, bpdn := a.p, a.Readings(), engine(a, pareto.New[T](a, a.p.Team), req)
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
		opts.Progress = progress[T](stage, ans.Sigma, opts.GapTol)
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
	return ans, nil
}

// nearEnough reports whether basis pursuit, under default limits, ran out of
// iterations at a point that meets pursuitTol.
func nearEnough[T simd.Float](result pareto.Result, b []T, sigma float64, limits method.Limits) bool {
	return sigma == 0 && limits.Tol == 0 && limits.MaxIter == 0 && result.Status == status.IterationLimit &&
		result.Gap <= pursuitTol && result.Residual <= pursuitTol*vec.Norm2(b)
}
