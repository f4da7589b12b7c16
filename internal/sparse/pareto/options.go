package pareto

import (
	"time"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/internal/sparse/l1ball"
)

// What zero means in Options.
const (
	DefaultTol     = 1e-6
	DefaultMaxIter = 100_000
)

// Options tune one solve. The zero value is the default. They are not checked.
type Options[T simd.Float] struct {
	// Tol lets the residual of BPDN exceed σ by Tol·max(σ, ‖b‖/1000).
	Tol float64
	// GapTol bounds the relative duality gap. Zero means Tol.
	GapTol   float64
	MaxIter  int
	Deadline time.Time
	// Weights are positive: one an element, or fewer, one for each equal part of x.
	// With Groups they are those of the groups, in the same two ways.
	Weights []T
	// Ends, unless nil, make the parts unequal: they say where each one ends.
	Ends        []int
	NonNegative bool
	// Groups turn ‖x‖₁ into the sum of the groups' Euclidean lengths.
	Groups l1ball.Groups
	// Lambda is a guess at Result.Lambda, such as that of a similar problem.
	// With it, BPDN makes good use of a start that fits b but is not sparse.
	Lambda   float64
	Progress func(Progress[T])
}

// Progress describes an iterate.
type Progress[T simd.Float] struct {
	Iteration, Products int
	Residual, L1, Gap   float64
	X                   []T // read-only, and valid during the call only
}

// A Result describes the point at which a solve ended.
type Result struct {
	Status   status.Status
	Residual float64 // ‖b − Ax‖₂
	L1       float64 // Σ wᵢ|xᵢ|
	Gap      float64 // relative duality gap
	// Lambda estimates the λ whose penalised problem has the same solution.
	Lambda               float64
	Products, Iterations int
}
