package recover

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/vec"
	"github.com/parnes-cs/parnes/measure"
)

// newSystem returns the equations that m imposes on the image. A grey image
// stored as colour gives one channel with the readings of all three, so that it
// comes back without a colour cast.
func newSystem(m *measure.Measurements) (*sensing.System, error) {
	setup := sensing.Setup{Kind: sensing.Kind(m.Sensing), Width: m.Width, Height: m.Height, Seed: m.Seed}
	if m.Channels == 1 || !channelsAgree(m) {
		return sensing.Reduce(setup, m.Rows, m.Y)
	}
	return sensing.Reduce(setup, [][]int32{slices.Concat(m.Rows...)}, [][]float64{slices.Concat(m.Y...)})
}

// spread repeats a merged channel for each channel of the image.
func spread(pix []float64, copies int) []float64 {
	if copies == 1 {
		return pix
	}
	return slices.Repeat(pix, copies)
}

// minShared is the number of equal readings that rule out chance.
const minShared = 4

// channelsAgree reports whether the channels read the same, up to rounding,
// wherever two of them measured the same row.
func channelsAgree(m *measure.Measurements) bool {
	rounding := 1e-13 * vec.NormInf(m.Y[0])
	for c := 1; c < m.Channels; c++ {
		a, b, shared := m.Rows[0], m.Rows[c], 0
		// A merge finds every shared row of ascending lists, and of equal ones.
		for i, j := 0, 0; i < len(a) && j < len(b); {
			switch {
			case a[i] < b[j]:
				i++
			case a[i] > b[j]:
				j++
			case math.Abs(m.Y[0][i]-m.Y[c][j]) > rounding:
				return false
			default:
				i, j, shared = i+1, j+1, shared+1
			}
		}
		if shared < minShared {
			return false
		}
	}
	return true
}
