package sensing

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/transform/dct"
)

// DCT takes random rows of the 2-D DCT-II, more of them at low frequencies.
var DCT = &Kind{
	Name: "dct", Summary: "random cosine patterns, mostly coarse ones", Version: 1,
	PlanBytes: 8, Traits: Traits{RandomCosines: true, MeanFirst: true, Sinusoids: 1},
	Thin: smallerDraw,
	Planewise: &Planewise{
		Draw: drawDCT, ParallelDraw: true, Outlook: cosineOutlook,
		Single: cosineRows[float32], Double: cosineRows[float64],
	},
}

func cosineRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	return subsample[T](dct.NewPlan2D[T](s.Width, s.Height, team), s.Pixels(), rows, team)
}

func drawDCT(s Setup, m, plane int, team *par.Team) []int32 {
	ratio := float64(m) / float64(s.Pixels())
	return smallest(variableDensityKeys(s.Width, s.Height, ratio, s.rowGenerator(plane), team), m, team)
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
	keys := huge.Scratch[float32](width * height)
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
