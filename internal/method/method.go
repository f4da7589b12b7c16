// Package method says what a recovery method is. Each lives in a package below
// this one, and package methods lists them.
package method

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
	"github.com/parnes-cs/parnes/internal/sparse/pareto"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
)

// A Method is a prior on images, with its solver. Parsing, help, warnings about
// unused options and recovery learn all that they know about it from this value.
type Method struct {
	// Name is as users spell it. Summary says in a few words when to choose it.
	Name, Summary string
	// Takes lists the options that the method makes use of.
	Takes []Option
	// Bytes is the most memory for each sample that a recovery in float32 holds,
	// with its measurements and its result.
	Bytes int
	// Certified says that the method has an optimality test.
	Certified bool
	// FollowsMotion says that the method gains from joining frames even where they move.
	FollowsMotion bool

	// Single solves a normalised problem. So does Double, where float32 is not
	// exact enough; it may be nil.
	Single Solver[float32]
	Double Solver[float64]
	// Direct replaces both in a method that has no prior, and so no use for units.
	// It gets the raw problem with the range of its pixels, and its noise if that is
	// known. It returns the image, and the misfit that it has left on purpose.
	Direct func(p *inverse.Problem[float64], noiseKnown bool) (x []float64, sigma float64)
}

// Uses reports whether the method makes use of an option.
func (m *Method) Uses(option Option) bool { return slices.Contains(m.Takes, option) }

// An Option is a setting that only some methods take, named as its flag.
type Option string

// The options.
const (
	TakesWavelet Option = "wavelet"
	TakesShifts  Option = "shifts"
	TakesSolver  Option = "solver"
	TakesSigma   Option = "sigma"
	TakesTol     Option = "tol"
	TakesMaxIter Option = "max-iter"
	TakesTimeout Option = "timeout"
)

// A Solver writes the image that answers p into x, which starts at zero. All its
// quantities are normalised. Reaching a limit is not an error.
type Solver[T simd.Float] func(ctx context.Context, p *inverse.Problem[T], x []T, req Request) (Answer, error)

// A Request is what a solver needs beside the problem.
type Request struct {
	Limits
	// FixedSigma says that the user fixed the bound on the residual. The problem's
	// noise is then that bound's share for one reading.
	FixedSigma bool
	// Wavelet, Shifts and Engine are the user's choices, or zero.
	Wavelet *dwt.Filter
	Shifts  int
	Engine  Engine
}

// An Engine minimises ‖x‖₁ subject to ‖b − Ax‖ ≤ sigma, and writes the result to x.
type Engine func(ctx context.Context, a linop.Operator[float64], x, b []float64, sigma float64,
	opts pareto.Options[float64]) (pareto.Result, error)

// Sigma returns the bound on the residual of m readings: the method's own
// allowance for each, unless the user fixed the bound.
func (req Request) Sigma(m int, noise, allowance float64) float64 {
	if req.FixedSigma {
		allowance = noise
	}
	return allowance * math.Sqrt(float64(m))
}

// An Answer says how a solver ended.
type Answer struct {
	Outcome
	// Sigma is the bound on the residual under which it worked.
	Sigma float64
}
