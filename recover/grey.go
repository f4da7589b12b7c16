package recover

import (
	"context"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// posePlanes returns the system of a plane-wise kind. A grey image stored as colour
// gives one plane with the readings of all three, so that it comes back without a
// colour cast.
func posePlanes(ctx context.Context, s sensing.Setup, m *measure.Measurements, team *par.Team,
) (*sensing.System, error) {
	if s.Meaning != sensing.RGB || !channelsAgree(m, s.Rows()) {
		return sensing.Reduce(ctx, s, m.Rows, m.Y, team)
	}
	s.Meaning = sensing.Grey
	return sensing.Reduce(ctx, s, [][]int32{slices.Concat(m.Rows...)}, [][]float64{slices.Concat(m.Y...)}, team)
}

// minShared is the number of equal readings that rule out chance.
const minShared = 4

// channelsAgree reports whether the channels read the same, up to rounding,
// wherever two of them measured the same row. Under a pixel mask, a small
// coloured mark on which no two channels share a pixel so comes back grey.
func channelsAgree(m *measure.Measurements, rows int) bool {
	rounding := 1e-13 * vec.NormInf(m.Y[0])
	first := slices.Repeat([]float64{math.NaN()}, rows) // each row's reading in an earlier channel
	for c, y := range m.Y {
		shared := 0
		for i, row := range m.Rows[c] {
			if math.IsNaN(first[row]) {
				first[row] = y[i]
			} else if shared++; math.Abs(first[row]-y[i]) > rounding {
				return false
			}
		}
		if c > 0 && shared < minShared {
			return false
		}
	}
	return true
}
