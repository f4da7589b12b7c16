package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// Lowpass takes the lowest frequencies of the 2-D DCT-II.
var Lowpass = &Kind{
	Name: "lowpass", Summary: "the coarsest cosine patterns: the yardstick to beat", Version: 1,
	PlanBytes: 8, Traits: Traits{MeanFirst: true},
	Thin: smallerDraw,
	Planewise: &Planewise{
		Draw: drawLowpass, Outlook: cosineOutlook,
		Single: cosineRows[float32], Double: cosineRows[float64],
	},
}

func drawLowpass(s Setup, m, _ int, team *par.Team) []int32 {
	return smallest(frequencyKeys(s.Width, s.Height), m, team)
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
