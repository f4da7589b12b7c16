package job

import (
	"fmt"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// CheckThinning reports a kind whose readings cannot be reduced to fewer.
func CheckThinning(kind measure.Sensing) error {
	if sensing.Lookup(kind).Thin == nil {
		return fmt.Errorf("no part of the readings of %s sensing is what a shorter acquisition would have given, "+
			"so they cannot be swept; simulate it on an image of a like scene instead", kind)
	}
	return nil
}

// thin returns what the acquisition would have recorded at a lower ratio.
func thin(all *measure.Measurements, ratio float64) (*measure.Measurements, error) {
	if err := CheckThinning(all.Sensing); err != nil {
		return nil, err
	}
	have, pixels := all.Dims()
	want := sensing.Count(ratio, pixels)
	if want >= have {
		return all, nil
	}
	setup := sensing.Of(all)
	a, err := setup.Kind.Thin(sensing.Acquisition{Setup: setup, Rows: all.Rows, Y: all.Y}, want)
	if err != nil {
		return nil, err
	}
	fewer := *all
	fewer.Y, fewer.Rows, fewer.Arrays = a.Y, a.Rows, map[string]measure.Array{}
	if a.Setup.Matrix != nil {
		fewer.Matrix, fewer.CompactMatrix = nil, a.Setup.Matrix
	}
	for name, array := range a.Setup.Arrays {
		fewer.Arrays[name] = measure.Array(array)
	}
	return &fewer, nil
}
