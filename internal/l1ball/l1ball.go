// Package l1ball projects onto the ball of a weighted 1-norm.
package l1ball

import (
	"math"

	"github.com/parnes-cs/parnes/internal/simd"
)

// A Ball is the family of sets {x : Σ wᵢ|xᵢ| ≤ τ}, cut to x ≥ 0 on request. It
// remembers its last threshold, so it serves one goroutine at a time.
type Ball[T simd.Float] struct {
	weights     []T
	nonNegative bool
	n           int
	theta       float64
}

// New returns the ball in n dimensions. Weights are positive; nil means ones.
func New[T simd.Float](n int, weights []T, nonNegative bool) *Ball[T] {
	return &Ball[T]{n: n, weights: weights, nonNegative: nonNegative}
}

// Weight returns wᵢ.
func (b *Ball[T]) Weight(i int) float64 {
	if b.weights == nil {
		return 1
	}
	return float64(b.weights[i/(b.n/len(b.weights))])
}

func (b *Ball[T]) size(v T) float64 {
	if b.nonNegative {
		return max(float64(v), 0)
	}
	return math.Abs(float64(v))
}

// Norm returns Σ wᵢ|xᵢ|.
func (b *Ball[T]) Norm(x []T) (sum float64) {
	for i, v := range x {
		sum += b.Weight(i) * b.size(v)
	}
	return sum
}

// DualNorm returns the largest gᵀx over the unit ball.
func (b *Ball[T]) DualNorm(g []T) (top float64) {
	for i, v := range g {
		top = max(top, b.size(v)/b.Weight(i))
	}
	return top
}

// Shrink moves each vᵢ towards zero by θwᵢ.
func (b *Ball[T]) Shrink(dst, v []T, theta float64) {
	for i, e := range v {
		dst[i] = T(math.Copysign(max(b.size(e)-theta*b.Weight(i), 0), float64(e)))
	}
}

// Project sets dst, which may be v, to the point of the ball of radius tau
// nearest to v, and returns the threshold by which it shrank v.
func (b *Ball[T]) Project(dst, v []T, tau float64) float64 {
	theta, last := b.theta, -1.0
	for range 100 {
		var sum, slope float64
		for i, e := range v {
			w := b.Weight(i)
			if d := b.size(e) - theta*w; d > 0 {
				sum, slope = sum+w*d, slope+w*w
			}
		}
		if slope == last || slope == 0 && sum >= tau {
			break
		}
		theta, last = max(0, theta+(sum-tau)/slope), slope
	}
	b.theta = theta
	b.Shrink(dst, v, theta)
	return theta
}
