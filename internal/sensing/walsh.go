package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/walsh"
)

// Walsh takes the first Walsh–Hadamard patterns of an order.
var Walsh = &Kind{
	Name: "walsh", Summary: "black and white Walsh–Hadamard patterns, for mirror arrays", Version: 1,
	Takes:     []Option{TakesOrder, TakesRows, TakesMask, TakesPixelOrder},
	Orders:    []Order{Zigzag, CakeCutting, Natural, Sequency, Random},
	PlanBytes: 16, Traits: Traits{Instrument: true},
	Thin: firstReadings,
	Planewise: &Planewise{
		Draw: drawWalsh, Outlook: walshOutlook,
		Single: walshRows[float32], Double: walshRows[float64],
	},
}

func walshRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	return subsample[T](walsh.NewPlan[T](s.Width, s.Height, team), s.Pixels(), rows, team)
}

// drawWalsh returns the first m rows of s.Order, or of Zigzag if it has none.
func drawWalsh(s Setup, m, plane int, _ *par.Team) []int32 {
	switch s.Order {
	case Natural:
		return firstRows(m)
	case Sequency:
		return walsh.Sequency(s.Width, s.Height, m)
	case CakeCutting:
		return walsh.CakeCutting(s.Width, s.Height, m)
	case Random:
		keys := uniformKeys(s.Pixels(), s.rowGenerator(plane))
		for _, k := range walsh.Means(s.Width, s.Height) {
			keys[k] = 0 // no other row sees the mean
		}
		return byKey(keys, m)
	}
	return walsh.Zigzag(s.Width, s.Height, m)
}
