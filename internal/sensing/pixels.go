package sensing

import (
	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// Pixels takes single pixels, at random or as a raster scan.
var Pixels = &Kind{
	Name: "pixels", Summary: "single pixels, as a scanning microscope takes them", Version: 1,
	Takes:     []Option{TakesOrder, TakesRows, TakesMask, TakesPixelOrder},
	Orders:    []Order{Random, Natural},
	PlanBytes: 8, Traits: Traits{Instrument: true, Mask: true},
	Thin: firstUnlessScanned,
	Planewise: &Planewise{
		Draw: drawPixels, Outlook: pixelOutlook,
		Single: pixelRows[float32], Double: pixelRows[float64],
	},
}

func pixelRows[T simd.Float](s Setup, rows [][]int32, team *par.Team) []linop.Operator[T] {
	return subsample[T](identity[T]{}, s.Pixels(), rows, team)
}

func drawPixels(s Setup, m, plane int, _ *par.Team) []int32 {
	if s.Order == Natural {
		return firstRows(m)
	}
	return byKey(uniformKeys(s.Pixels(), s.rowGenerator(plane)), m)
}

type identity[T simd.Float] struct{}

func (identity[T]) Forward(dst, src []T) { copy(dst, src) }

func (identity[T]) Inverse(dst, src []T) { copy(dst, src) }
