package recover

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/parnes-cs/parnes/internal/method"
	"github.com/parnes-cs/parnes/internal/method/methods"
	"github.com/parnes-cs/parnes/internal/transform/dwt"
	"github.com/parnes-cs/parnes/solver"
	"github.com/parnes-cs/parnes/wavelet"
)

// A Method is a prior on images, with its solver.
type Method string

// The methods.
const (
	// PARNES minimises the ℓ₁ norm of the wavelet coefficients and then refines the
	// image or averages it over shifted grids. It is the default.
	PARNES Method = "parnes"
	// TV minimises isotropic total variation.
	TV Method = "tv"
	// Nonlocal denoises groups of similar patches inside the recovery loop. It
	// gives the best pictures and takes the longest.
	Nonlocal Method = "nonlocal"
	// Linear returns the image of least norm that fits the measurements.
	Linear Method = "linear"
)

// Methods returns every method, the default first.
func Methods() []Method { return methods.Names[Method](func(*method.Method) bool { return true }) }

// ParseMethod returns the method of that name.
func ParseMethod(name string) (Method, error) {
	if !slices.Contains(Methods(), Method(name)) {
		return "", fmt.Errorf("unknown method %q; use one of %v", name, Methods())
	}
	return Method(name), nil
}

// The usual and the largest number of wavelet grids.
const (
	DefaultShifts = 4
	MaxShifts     = 64
)

// Options say how to recover an image. The zero value is the default. A method
// ignores the options that it has no use for.
type Options struct {
	Method Method `json:"method"`
	// Wavelet is the basis of PARNES; the default is Haar.
	Wavelet wavelet.Family `json:"wavelet,omitempty"`
	// Shifts is the number of grids that PARNES averages. With 0 it refines the solution on
	// one grid instead, or averages DefaultShifts if the wavelet is not Haar or σ is near 0.
	Shifts int `json:"shifts,omitempty"`
	// Solver makes PARNES use one of the paper's algorithms as printed, in place of
	// their tuned descendant. They are many times slower.
	Solver solver.Method `json:"solver,omitempty"`
	Sigma  Sigma         `json:"sigma"`

	// Tol is the relative tolerance, below 1, of the method's optimality test.
	// 0 means a default at which further work no longer shows in the picture.
	Tol float64 `json:"tol,omitempty"`
	// MaxIter limits the iterations, for PARNES on each grid and in the refinement; 0 means the
	// method's own limit.
	MaxIter int `json:"max_iter,omitempty"`
	// Timeout, if positive, ends the recovery with the image reached by then.
	// Preparing the operator may overrun it by five seconds, and then ends in an error.
	Timeout time.Duration `json:"timeout,omitempty"`

	// Estimate asks Image for Result.Estimate. That takes up to four more
	// recoveries, within the same Timeout.
	Estimate bool `json:"estimate,omitempty"`

	// Jobs limits the cores used; 0 means all. It does not affect the result.
	Jobs int `json:"-"`
	// Progress, if not nil, is called on the caller's goroutine as work proceeds.
	Progress func(Progress) `json:"-"`
}

// Validate reports the first option that is out of range.
func (o Options) Validate() error {
	switch {
	case o.Shifts < 0 || o.Shifts > MaxShifts:
		return fmt.Errorf("%d shifts are asked for; use 1 to %d", o.Shifts, MaxShifts)
	case !(o.Tol >= 0 && o.Tol < 1):
		return fmt.Errorf("the tolerance is %v; it must be above 0 and below 1", o.Tol)
	case o.MaxIter < 0:
		return fmt.Errorf("the iteration limit is %d; it must be positive", o.MaxIter)
	case o.Timeout < 0:
		return fmt.Errorf("the timeout is %v; it must be positive", o.Timeout)
	}
	if _, err := ParseMethod(string(cmp.Or(o.Method, PARNES))); err != nil {
		return err
	}
	if _, err := wavelet.ParseFamily(string(cmp.Or(o.Wavelet, wavelet.Haar))); err != nil {
		return err
	}
	if !slices.Contains(solvers, cmp.Or(o.Solver, solver.Tuned)) {
		return fmt.Errorf("unknown solver %q; use one of %v", o.Solver, solvers)
	}
	return o.Sigma.validate()
}

var solvers = []solver.Method{solver.Tuned, solver.NestaLasso, solver.NestaLassoK, solver.Nesterov}

// published reports whether one of the paper's algorithms is to run.
func (o Options) published() bool {
	return cmp.Or(o.Solver, solver.Tuned) != solver.Tuned && methods.Lookup(o.Method).Uses(method.TakesSolver)
}

// request returns what a method's solver needs of the options.
func (o Options) request() method.Request {
	req := method.Request{
		Limits: method.Limits{Tol: o.Tol, MaxIter: o.MaxIter}, FixedSigma: o.Sigma.rule == fixed, Shifts: o.Shifts,
	}
	if filter, ok := dwt.Lookup(string(o.Wavelet)); ok {
		req.Wavelet = &filter
	}
	if o.published() {
		req.Engine = published(o.Solver)
	}
	return req
}

// singleTol is the tightest tolerance that float32 can meet.
const singleTol = 1e-2

// needsDouble reports whether the options ask for more than float32 can give.
func (o Options) needsDouble() bool {
	return o.Sigma == FixedSigma(0) || o.Tol != 0 && o.Tol < singleTol || o.published()
}
