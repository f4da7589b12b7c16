package instrument

import (
	"math"
	"slices"
)

// enough is the number of readings below which statistics say nothing.
const enough = 48

func median(values []float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// quantile returns the value that this share of the values is below. Of very many it
// looks at an even sample.
func quantile(values []float64, share float64) float64 {
	const sample = 4093 // a prime, so that no power of two lines up with the sample
	step := len(values)/sample | 1
	sorted := make([]float64, 0, len(values)/step+1)
	for i := 0; i < len(values); i += step {
		sorted = append(sorted, values[i])
	}
	slices.Sort(sorted)
	return sorted[int(share*float64(len(sorted)-1)+0.5)]
}

// spread is the standard deviation as estimated from the median deviation, which
// the few large readings of coarse patterns do not sway.
func spread(values []float64) float64 { return 1.4826 * median(distances(values, median(values))) }

func distances(values []float64, from float64) []float64 {
	sizes := make([]float64, len(values))
	for i, v := range values {
		sizes[i] = math.Abs(v - from)
	}
	return sizes
}

// looksGaussian reports whether the bulk of these absolute deviations has the proportions of plain noise.
func looksGaussian(sizes []float64) bool {
	const gaussian = 2.44 // the ratio of those quantiles
	return quantile(sizes, 0.9) < 1.25*gaussian*quantile(sizes, 0.5)
}

// commonest returns the most frequent value, which may be NaN, and how often it occurs.
func commonest(values []float64) (value float64, count int) {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	for start, end := 0, 0; start < len(sorted); start = end {
		for end < len(sorted) && (sorted[end] == sorted[start] || math.IsNaN(sorted[end])) {
			end++
		}
		if end-start > count {
			value, count = sorted[start], end-start
		}
	}
	return value, count
}
