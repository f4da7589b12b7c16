package tv

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

const (
	defaultMaxIter = 5000
	// relaxation is ρ. The method converges for any value below 2.
	relaxation = 1.8
	// testPeriod is the least number of iterations between two tests.
	testPeriod = 5
	// The first τ. A linear image from flat sensing is mostly error, and has
	// further to go.
	firstStep, firstFlatStep = 1.5, 5.0
)

var errNotFinite = errors.New("total variation: the iteration met a number that is not finite")

// Solve moves x to the image of least total variation whose residual is at most
// sigma. However it ends without an error, x meets that bound up to rounding.
func Solve[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, sigma float64, lim method.Limits,
) (method.Outcome, error) {
	return minimise(ctx, p, x, sigma, 0, lim)
}

// minimise is Solve if trust is 0. Otherwise it adds trust·residual²/2 to the variation, in place of the bound.
func minimise[T simd.Float](ctx context.Context, p *inverse.Problem[T], x []T, sigma, trust float64, lim method.Limits,
) (method.Outcome, error) {
	tol, maxIter := cmp.Or(lim.Tol, defaultTol(p)), cmp.Or(lim.MaxIter, defaultMaxIter)
	if blankFits(p, sigma) {
		clear(x)
		return method.Outcome{Status: status.Converged}, ctx.Err()
	}
	p.Project(x, sigma)
	s, control := newState(p, x), newStepControl(p.Flat)
	s.trust = trust
	for i, nextTest := 1, testPeriod; ; i++ {
		if err := ctx.Err(); err != nil {
			return method.Outcome{}, err
		}
		expired := lim.Expired()
		s.tau, s.rho = control.tau, relaxation
		if i < nextTest && i < maxIter && !expired {
			s.iterate(sigma)
			continue
		}
		s.rho = 1
		s.iterate(sigma)
		c := s.certify()
		out := method.Outcome{Gap: c.gap, Iterations: i}
		provisional := s.links != nil && s.links.provisional
		switch worst := max(c.gap, c.residual); {
		case math.IsNaN(worst) || math.IsInf(worst, 0):
			return method.Outcome{}, errNotFinite
		case provisional && worst <= max(tol, motionTol) && !expired && i < maxIter:
			s.links.follow(x)
			nextTest = i + testPeriod
			continue
		case worst <= tol && !provisional:
			out.Status = status.Converged
		case expired:
			out.Status = status.TimeLimit
		case i >= maxIter:
			out.Status = status.IterationLimit
		default:
			// The error falls about geometrically, so progress is linear in its logarithm.
			lim.Report(max(float64(i)/float64(maxIter), math.Log(min(worst, 1))/math.Log(min(tol, 0.5))))
			control.adapt(c)
			nextTest = i + max(testPeriod, i/8)
			continue
		}
		return out, nil
	}
}

// defaultTol leaves a photograph within about 0.1 dB of the optimum's PSNR. Few
// flat measurements hold the image loosely, so there the same error in the
// conditions is a larger one in the picture.
func defaultTol[T simd.Float](p *inverse.Problem[T]) float64 {
	const tol, few = 0.02, 0.1
	if p.Flat && p.Ratio < few {
		return tol * math.Sqrt(p.Ratio/few)
	}
	return tol
}

// blankFits reports whether the image of zeros, which has no variation, is a
// solution. In a centred problem no other constant image fits better.
func blankFits[T simd.Float](p *inverse.Problem[T], sigma float64) bool {
	for c := range p.Channels {
		if p.Lo[c] > 0 || p.Hi[c] < 0 {
			return false
		}
	}
	return p.Weigh(p.Y) <= sigma
}

// A stepControl balances the primal step against the dual one. Too long a primal
// step leaves a large gap, and too short a one a large dual residual.
type stepControl struct {
	tau float64
	// freedom bounds the next change of log τ. Its sum is finite, so the method
	// converges as it does with a fixed step.
	freedom float64
}

func newStepControl(flat bool) stepControl {
	if flat {
		return stepControl{firstFlatStep, math.Ln2}
	}
	return stepControl{firstStep, math.Ln2}
}

func (s *stepControl) adapt(c certificate) {
	const response, fade = 0.2, 0.97
	change := response * math.Log(c.residual/c.gap)
	s.tau *= math.Exp(min(max(change, -s.freedom), s.freedom))
	s.freedom *= fade
}

// Allowance returns the misfit of one reading that gives the best pictures. It is
// less than the noise, since misfit also buys away detail: most of the noise where
// that is the main error, and little of it where the missing readings are.
func Allowance[T simd.Float](p *inverse.Problem[T]) float64 {
	const most, half = 0.9, 1.2
	if !p.OrthonormalRows() { // fitting the noise would amplify it wherever the operator is weak
		return 0.97 * p.Noise
	}
	weight := p.Noise * p.Ratio
	return p.Noise * most * weight / (weight + half)
}
