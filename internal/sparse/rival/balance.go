package rival

import (
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A balancer lowers the threshold of a method of multipliers that is too high
// for the solution's smallest entries. The sign of that is a point that waits
// while its multiplier creeps towards the threshold.
type balancer struct {
	x, multiplier []float64
	calls, period int
}

// newBalancer compares the moves made in each period calls.
func newBalancer(x, multiplier []float64, period int) *balancer {
	return &balancer{x: slices.Clone(x), multiplier: slices.Clone(multiplier), period: period}
}

// factor returns the number by which the caller is to multiply both its
// threshold and its multiplier, which is in the units of the threshold.
func (b *balancer) factor(x, multiplier []float64) float64 {
	const imbalance = 30
	if b.calls++; b.calls%b.period != 0 {
		return 1
	}
	vec.Sub(b.x, b.x, x)
	vec.Sub(b.multiplier, b.multiplier, multiplier)
	factor := 1.0
	if vec.Norm2(b.multiplier) > imbalance*vec.Norm2(b.x)+1e-9*vec.Norm2(multiplier) {
		factor = 0.5
	}
	copy(b.x, x)
	vec.Scale(b.multiplier, factor, multiplier)
	return factor
}
