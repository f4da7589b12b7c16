package solver

import (
	"time"

	"github.com/parnes-cs/parnes/internal/kernel/status"
)

// A Method is an algorithm for the LASSO. BPDN and BasisPursuit run PARNES on
// top of it.
type Method string

// The methods. All but Tuned are as the paper prints them, with a fixed step,
// and do not solve the penalised problem.
const (
	Tuned       Method = "tuned"         // the default
	NestaLasso  Method = "nesta-lasso"   // Algorithm 3: a new prox-centre whenever the gap has fallen by e²
	NestaLassoK Method = "nesta-lasso-k" // Algorithm 2: a new prox-centre every K steps
	Nesterov    Method = "nesterov"      // Algorithm 1: one prox-centre throughout
)

// Options tune a solve. The zero value of each field is its default.
type Options struct {
	// Tol lets the residual of BPDN and BasisPursuit exceed σ by
	// Tol·max(σ, ‖b‖/1000). The default is 1e-6.
	Tol float64
	// GapTol bounds Result.Gap. The default is Tol.
	GapTol float64
	// MaxIter limits the iterations, of about two products each; the exact
	// finish that Tuned gives a hard problem counts as one. The default
	// is 100,000.
	MaxIter int
	// Timeout limits the time. Unlike the end of the context, it is no error.
	Timeout time.Duration

	// Start is the first point, such as the solution of a nearby problem. It
	// is not changed.
	Start []float64
	// Weights, one a column, turn ‖x‖₁ into Σ wᵢ|xᵢ|. They must be positive:
	// the duality gap is undefined for a column that costs nothing.
	Weights []float64
	// Groups, one a column, number from 0 the groups that are zero or nonzero
	// together. ‖x‖₁ becomes the sum of the groups' Euclidean lengths, and
	// Weights are then one a group.
	Groups []int
	// NonNegative adds the constraint x ≥ 0.
	NonNegative bool

	// Method is Tuned by default.
	Method Method
	// Lipschitz is the fixed L of the paper's methods. The default is an
	// estimate of ‖A‖², which costs products. Tuned ignores it.
	Lipschitz float64
	// K is the number of steps between the prox-centres of NestaLassoK. The
	// default is 20.
	K int

	// Progress is called with every iterate, at no cost in products.
	Progress func(Progress)
}

// Progress describes an iterate, in the terms of Result.
type Progress struct {
	Iteration, Products int
	Residual, L1, Gap   float64
	X                   []float64 // read-only, and valid during the call only
}

// A Status is the reason a solve ended.
type Status string

// The statuses.
const (
	// Converged means that X was checked against Tol and GapTol.
	Converged = Status(status.Converged)
	// IterationLimit means that MaxIter came first.
	IterationLimit = Status(status.IterationLimit)
	// TimeLimit means that Timeout came first.
	TimeLimit = Status(status.TimeLimit)
	// Stalled means that progress has stopped short of the tolerances, most
	// often because of rounding errors.
	Stalled = Status(status.Stalled)
	// Infeasible means that σ is below the least-squares residual, under the
	// sign constraint if there is one. X is a least-squares solution.
	Infeasible = Status(status.Infeasible)
)

// A Result is the point at which a solve ended.
type Result struct {
	X      []float64
	Status Status
	// Residual is ‖b − AX‖₂, from a product with X itself.
	Residual float64
	// L1 is ‖X‖₁, with the problem's weights and groups.
	L1 float64
	// Gap is the relative duality gap: the objective at X exceeds the optimum
	// by at most this share of itself. For Lasso it is a share of
	// max(Residual, ‖b‖/1000).
	Gap float64
	// Lambda estimates ‖Aᵀ(b − AX)‖∞, the λ for which Penalised has the same
	// solution. The slope of the Pareto curve there is −Lambda/Residual.
	Lambda float64
	// Products counts every call of Apply and Adjoint.
	Products   int
	Iterations int
}
