package noise

import (
	"cmp"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// decisive is the gain in log-likelihood from which noise counts as shown.
const decisive = 12

// FromGains estimates the noise of a centred problem from its readings of small
// gain, where a matrix has such. The image's part of a reading falls with its gain
// and the noise does not, so the weaker half is fitted with variances
// a·gain² + noise². It reports false if they are as likely without noise.
func FromGains[T simd.Float](p *inverse.Problem[T]) (noise float64, ok bool) {
	if p.Gains == nil || !p.OrthonormalRows() || len(p.Y) < minReadings {
		return 0, false
	}
	type point struct{ gain, reading float64 } // both squared
	points := make([]point, len(p.Y))
	for i, y := range p.Y {
		gain := float64(p.Gains[i]) * float64(p.Gains[i])
		points[i] = point{gain, gain * float64(y) * float64(y)}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.gain, b.gain) })
	points = points[:len(points)/2]
	count, weakest, strongest := float64(len(points)), points[0].gain, points[len(points)-1].gain
	// fit returns the best a and its log-likelihood, where noise² = a·floor.
	fit := func(floor float64) (a, likelihood float64) {
		for _, pt := range points {
			a += pt.reading / (pt.gain + floor) / count
			likelihood -= math.Log(pt.gain+floor) / 2
		}
		return a, likelihood - count*math.Log(a)/2
	}
	_, best := fit(0)
	best += decisive
	for floor := weakest; floor < 100*strongest; floor *= 2 {
		if a, likelihood := fit(floor); likelihood > best {
			noise, ok, best = math.Sqrt(a*floor), true, likelihood
		}
	}
	return noise, ok
}
