package sensing

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// Products is an operator A that is known by its products alone, in both precisions.
type Products struct {
	Single func(team *par.Team) linop.Operator[float32]
	Double func(team *par.Team) linop.Operator[float64]
}

const (
	// powerSteps bring the power method within a few percent of a norm, and
	// normMargin covers those.
	powerSteps, normMargin = 20, 1.06
	// A largest singular value this many times the next is treated by itself.
	dominant = 1.5
	// productSteps is System.Steps for an operator of which nothing more is known.
	productSteps = 12
)

// FromProducts poses the system of readings y of A, with an entry of y for each
// plane if A measures one plane, or a single entry if it measures the stack.
//
// Vᵀ is A divided by its norm. Patterns that are never negative have one singular
// value, that of the mean, far above the others, which would make every step
// short. A reflection U then gathers it in the first reading, with a gain of its own.
func FromProducts(ctx context.Context, s Setup, a Products, y [][]float64, team *par.Team) (*System, error) {
	op := a.Double(team)
	m, _ := op.Dims()
	first, u, even, err := largestGain(ctx, op, nil)
	if err != nil {
		return nil, err
	} else if first == 0 {
		return nil, errors.New("the operator is zero on every image")
	}
	w, steps := whitening{first: first, rest: first}, 0
	if !even {
		second, _, _, err := largestGain(ctx, op, u)
		if err != nil {
			return nil, err
		}
		w, steps = whitening{first: normMargin * first, rest: normMargin * first}, productSteps
		if second > minGain*first && first > dominant*second {
			w.rest, w.mirror = normMargin*second, mirrorOnto(u)
		}
	}

	sys := &System{Setup: s, Single: whitenedBasis(w, a.Single), Double: whitenedBasis(w, a.Double), Steps: steps}
	gains := slices.Repeat([]float64{w.rest}, m)
	if gains[0] = w.first; even && math.Abs(first-1) < sameGain {
		gains = nil
	}
	for _, readings := range y {
		reduced := slices.Clone(readings)
		newWhitened(w, op).reduce(reduced)
		sys.Channels = append(sys.Channels, Channel{Y: reduced, Gains: gains})
	}
	return sys, nil
}

// largestGain returns the largest singular value of A and its left singular vector,
// among the vectors orthogonal to except if that is not nil. It also reports
// whether A Aᵀ is a multiple of the identity.
func largestGain(ctx context.Context, a linop.Operator[float64], except []float64,
) (gain float64, u []float64, even bool, err error) {
	m, n := a.Dims()
	u, next, x := make([]float64, m), make([]float64, m), make([]float64, n)
	rng := seeded.New(uint64(len(except)), seeded.Probe)
	for i := range next {
		next[i] = rng.Normal()
	}
	for step := 0; ; step++ {
		if except != nil {
			vec.AddScaled(next, next, -vec.Dot(next, except), except)
		}
		size := vec.Norm2(next)
		if math.IsNaN(size) || math.IsInf(size, 0) {
			return 0, nil, false, errors.New("a product with the operator is not finite")
		} else if size == 0 {
			return 0, nil, false, nil
		}
		vec.Scale(next, 1/size, next)
		if change := math.Sqrt(vec.SquaredDistance(next, u)); step == powerSteps || step > 0 && change < sameGain {
			return math.Sqrt(size), next, step == 1, nil
		}
		if err := ctx.Err(); err != nil {
			return 0, nil, false, err
		}
		u, next = next, u
		a.Adjoint(x, u)
		a.Apply(next, x)
	}
}

// mirrorOnto returns the unit w for which I − 2wwᵀ takes the unit vector u onto
// the first axis.
func mirrorOnto(u []float64) []float64 {
	w := slices.Clone(u)
	w[0] += math.Copysign(1, w[0])
	vec.Scale(w, 1/vec.Norm2(w), w)
	return w
}

// A whitening takes A to Vᵀ: it reflects the readings, and divides by their gains.
type whitening struct {
	mirror      []float64 // nil for no reflection
	first, rest float64
}

func whitenedBasis[T simd.Float](w whitening, operator func(*par.Team) linop.Operator[T]) Basis[T] {
	return func(sys *System, team *par.Team) []linop.Operator[T] {
		return slices.Repeat([]linop.Operator[T]{newWhitened(w, operator(team))}, len(sys.Channels))
	}
}

type whitened[T simd.Float] struct {
	linop.Operator[T]
	mirror, scratch []T
	first, rest     T // the reciprocals of the gains
}

func newWhitened[T simd.Float](w whitening, a linop.Operator[T]) *whitened[T] {
	m, _ := a.Dims()
	v := &whitened[T]{a, make([]T, len(w.mirror)), make([]T, m), T(1 / w.first), T(1 / w.rest)}
	vec.Convert(v.mirror, w.mirror)
	return v
}

func (v *whitened[T]) Apply(dst, x []T) {
	v.Operator.Apply(dst, x)
	v.reduce(dst)
}

func (v *whitened[T]) Adjoint(dst, y []T) {
	v.divide(v.scratch, y)
	v.reflect(v.scratch)
	v.Operator.Adjoint(dst, v.scratch)
}

func (v *whitened[T]) reduce(y []T) {
	v.reflect(y)
	v.divide(y, y)
}

func (v *whitened[T]) divide(dst, y []T) {
	dst[0] = v.first * y[0]
	vec.Scale(dst[1:], v.rest, y[1:])
}

func (v *whitened[T]) reflect(y []T) {
	if len(v.mirror) > 0 {
		vec.AddScaled(y, y, T(-2*vec.Dot(v.mirror, y)), v.mirror)
	}
}
