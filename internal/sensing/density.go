package sensing

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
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

// variableDensityKeys takes the 2-D DCT's row of frequency (fx, fy) with
// probability min(1, c/(fx + fy)^p), where c follows from the budget. The sum
// suits photographs better than the radius, as their edges favour the axes.
func variableDensityKeys(width, height int, ratio float64, rng *seeded.Generator, team *par.Team) []float32 {
	side, p := max(width, height), falloff(ratio)
	costs := make([]float64, 2*side) // by fx + fy, in steps of the longer side
	for k := range costs {
		costs[k] = math.Pow(float64(k)/float64(side), p)
	}
	across := make([]int, width)
	for u := range across {
		across[u] = (u*side + width/2) / width
	}
	keys := huge.Make[float32](width * height)
	team.Do(height, func(_, v int) {
		row, cost, rng := keys[v*width:][:width], costs[(v*side+height/2)/height:], rng.After(v*width)
		for u, k := range across {
			row[u] = float32(rng.Uniform() * cost[k])
		}
	})
	return keys
}

// falloff returns the density's exponent: 3 at a ratio of a quarter. A small
// budget is best spent on low frequencies, and a large one spread more widely.
func falloff(ratio float64) float64 {
	return min(max(3-0.5*math.Log2(ratio/0.25), 2.5), 4)
}
