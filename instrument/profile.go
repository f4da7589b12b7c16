package instrument

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A profile is the power of an array along one axis. It is 0 where nothing was sampled.
type profile []float64

const (
	// spectralPeak is the least by which frequency zero stands above the median power.
	// Coils and slices differ less.
	spectralPeak = 20
	// evenPeak is the most by which the strongest of a scan's spokes or spirals stands out.
	// All of them pass through frequency zero.
	evenPeak = 3
)

func largest(values []float64) float64 { return vec.NormInf(values) }

// typical returns the median of what was sampled, or infinity if nothing was.
func (p profile) typical() float64 {
	if sampled := slices.DeleteFunc(slices.Clone(p), func(power float64) bool { return power == 0 }); len(sampled) > 0 {
		return median(sampled)
	}
	return math.Inf(1)
}

// peak returns how far the greatest power stands above the typical one.
func (p profile) peak() float64 { return largest(p) / p.typical() }

// centre returns where the profile has the peak of a spectrum, or "" if it has none.
func (p profile) centre() Centre {
	middle, corner := p.peakAt(len(p)/2), p.peakAt(0)
	switch {
	case max(middle, corner) < spectralPeak*p.typical():
		return ""
	case corner > middle:
		return Corner
	}
	return Middle
}

// peakAt returns the greatest power near an index, or 0 unless the power falls away on both sides.
func (p profile) peakAt(index int) (peak float64) {
	for _, direction := range []int{-1, 1} {
		var logs []float64
		for step := range (len(p) + 1) / 2 {
			power := p[(index+direction*step+len(p))%len(p)]
			if step <= len(p)/8 {
				peak = max(peak, power)
			}
			if step > 0 && power > 0 {
				logs = append(logs, math.Log(power))
			}
		}
		var fall float64
		for i := range len(logs) / 2 {
			fall += logs[i] - logs[len(logs)-1-i]
		}
		if fall < 0 {
			return 0
		}
	}
	return peak
}
