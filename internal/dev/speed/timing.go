package speed

import (
	"math"
	"slices"
	"time"
)

// A trial does some work once, and returns how long the part that counts took.
type trial func() (time.Duration, error)

// timed returns the trial that calls work three times, so that caches are warm,
// and counts the quickest.
func timed(work func()) trial {
	return func() (time.Duration, error) {
		best := time.Duration(math.MaxInt64)
		for range 3 {
			start := time.Now()
			work()
			best = min(best, time.Since(start))
		}
		return max(best, 1), nil
	}
}

// race returns the least time of each trial. They take turns, at least twice and
// until the budget is spent, so that all meet the same state of the machine.
func (b *bench) race(trials ...trial) ([]time.Duration, error) {
	best := slices.Repeat([]time.Duration{math.MaxInt64}, len(trials))
	for round, start := 0, time.Now(); round < 2 || time.Since(start) < b.budget; round++ {
		for i, try := range trials {
			if err := b.ctx.Err(); err != nil {
				return nil, err
			}
			took, err := try()
			if err != nil {
				return nil, err
			}
			best[i] = min(best[i], took)
		}
	}
	return best, nil
}
