package sensing

import (
	"math"

	"github.com/parnes-cs/parnes/internal/seeded"
)

// Rows are chosen by giving each a key and taking the m smallest.

// uniformKeys makes every row equally likely.
func uniformKeys(n int, rng *seeded.Generator) []float32 {
	keys := make([]float32, n)
	for i := range keys {
		keys[i] = float32(rng.Uniform())
	}
	return keys
}

// frequencyKeys orders the 2-D DCT's rows by distance from frequency zero, in
// cycles a pixel.
func frequencyKeys(width, height int) []float32 {
	keys := make([]float32, 0, width*height)
	for v := range height {
		for u := range width {
			fx, fy := float64(u)/float64(width), float64(v)/float64(height)
			keys = append(keys, float32(float64(fx*fx)+float64(fy*fy)))
		}
	}
	return keys
}

// variableDensityKeys takes a row of the 2-D DCT with probability
// min(1, c/radius³), where c follows from the budget.
func variableDensityKeys(width, height int, rng *seeded.Generator) []float32 {
	keys := frequencyKeys(width, height)
	for i, key := range keys {
		squared := float64(key)
		keys[i] = float32(rng.Uniform() * squared * math.Sqrt(squared))
	}
	return keys
}
