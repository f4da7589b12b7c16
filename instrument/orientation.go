package instrument

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// checkBlockOrientation finds blocks that are each transposed. The slope inside
// a block should follow the difference between its neighbours on that axis.
func (im *importer) checkBlockOrientation(y []float64) {
	across, down := im.Width/max(im.m.Block, 1), im.Height/max(im.m.Block, 1) // whole blocks only
	if im.m.Block < 2 || across < 3 || down < 3 || (across-2)*(down-2) < 12 {
		return
	}
	planes, ok := im.fitPlanes(y)
	if !ok {
		return
	}
	stride, _ := sensing.Of(im.m).Blocks()
	var between, inside, swapped []float64
	for v := 1; v < down-1; v++ {
		for x := 1; x < across-1; x++ {
			b := v*stride + x
			between = append(between, planes.At(0, b+1)-planes.At(0, b-1), planes.At(0, b+stride)-planes.At(0, b-stride))
			inside = append(inside, planes.At(1, b), planes.At(2, b))
			swapped = append(swapped, planes.At(2, b), planes.At(1, b))
		}
	}
	if stat.Correlation(between, swapped, nil) > max(stat.Correlation(between, inside, nil),
		0)+2.5/math.Sqrt(float64(len(between))) {
		other := measure.ByColumns
		if im.Patterns.PixelOrder == other {
			other = measure.ByRows
		}
		im.warnf("the blocks fit their neighbours better when transposed: try %s", to(settingPixelOrder, other))
	}
}

// fitPlanes returns, in a column for each block, the level and the slopes across
// and down that explain its readings best.
func (im *importer) fitPlanes(y []float64) (*mat.Dense, bool) {
	side := im.m.Block
	shapes := mat.NewDense(side*side, 3, nil)
	for i := range side * side {
		shapes.SetRow(i, []float64{1, float64(i%side) - float64(side-1)/2, float64(i/side) - float64(side-1)/2})
	}
	blocks, patterns := layout(im.m)
	var responses, planes mat.Dense
	responses.Mul(sensing.Of(im.m).Matrix.Dense(), shapes)
	return &planes, patterns >= 12 && planes.Solve(&responses, mat.NewDense(blocks, patterns, y).T()) == nil
}
