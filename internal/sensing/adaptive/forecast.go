package adaptive

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A forecast predicts the size of unmeasured readings. It undoes the usual fall with
// frequency, and takes a weighted mean of the measured sizes nearby: in frequency, on
// the line back to frequency zero, along which an edge spreads, and in the next blocks.
type forecast struct {
	*grid
	// Each of these holds, for each cell, the weighted sum of sizes in each block and
	// then the sum of the weights.
	seen, near, ray []float32
	whole, scratch  []float32 // for one cell
	boost, weight   []float32 // by u + v
	// scale brings the readings near 1. It is 0 as long as all have been 0.
	scale float64
}

func newForecast(g *grid) *forecast {
	field := func(cells int) []float32 { return make([]float32, cells*2*g.blocks) }
	return &forecast{
		grid: g, seen: field(g.cells), near: field(g.cells), ray: field(g.cells),
		whole: field(1), scratch: field(1), boost: g.powers(fall + favour), weight: g.powers(favour),
	}
}

// A scaled reading is kept below largest, so that no sum overflows. Below least it is
// only rounding, and counts as zero.
const (
	largest = 1e15
	least   = 1e-10
)

// add takes in each plane's readings of the same rows. A block's mean tells nothing.
func (f *forecast) add(rows []int32, planes [][]float64) {
	if f.scale == 0 {
		f.setScale(planes)
	}
	for i, row := range rows {
		s := f.site(row)
		if s.u+s.v == 0 {
			continue
		}
		var size float64
		for _, y := range planes {
			size += math.Abs(y[i])
		}
		if size *= f.scale; size < least {
			size = 0
		} else if size > largest {
			size = largest
		}
		sum, weight := float32(float32(size)*f.boost[s.u+s.v]), f.weight[s.u+s.v]
		cell, b := f.of(f.seen, f.cell(s)), f.block(s)
		cell[b] += sum
		cell[b+f.blocks] += weight
		sum, weight = float32(sum*beside), float32(weight*beside)
		spill := func(there bool, b int) {
			if there {
				cell[b] += sum
				cell[b+f.blocks] += weight
			}
		}
		spill(s.x > 0, b-1)
		spill(s.x+1 < f.across.blocks, b+1)
		spill(s.y > 0, b-f.across.blocks)
		spill(s.y+1 < f.down.blocks, b+f.across.blocks)
	}
}

// setScale chooses a power of two, which changes no rounding and so no choice.
func (f *forecast) setScale(planes [][]float64) {
	var top float64
	for _, y := range planes {
		top = max(top, vec.NormInf(y))
	}
	if _, exponent := math.Frexp(top); top > 0 {
		f.scale = math.Ldexp(1, -max(exponent, -1000))
	}
}

func (f *forecast) of(field []float32, cell int) []float32 {
	return field[cell*2*f.blocks:][:2*f.blocks]
}

// mix adds weight·src to dst. It rounds twice, because machines differ in whether
// they would fuse the two steps.
func (f *forecast) mix(dst []float32, weight float64, src []float32) {
	vec.Scale(f.scratch, float32(-weight), src)
	vec.Sub(dst, dst, f.scratch)
}

// faintness sets dst, for each cell and block, to the reciprocal of the forecast size.
func (f *forecast) faintness(dst []float32) {
	copy(f.near, f.seen)
	for v := range f.down.cells {
		f.spread(v*f.across.cells, 1, f.across.cells)
	}
	for u := range f.across.cells {
		f.spread(u, f.across.cells, f.down.cells)
	}
	clear(f.whole)
	for cell := range f.cells {
		vec.Sub(f.whole, f.whole, f.of(f.seen, cell))
	}
	vec.Scale(f.whole, -anywhere, f.whole)
	for cell := range f.cells {
		near := f.of(f.near, cell)
		f.mix(near, along, f.extendRay(cell))
		sums, weights, out := near[:f.blocks], near[f.blocks:], dst[cell*f.blocks:][:f.blocks]
		wholeSums, wholeWeights := f.whole[:f.blocks], f.whole[f.blocks:]
		for b := range out {
			out[b] = (weights[b] + wholeWeights[b] + 1e-9) / (sums[b] + wholeSums[b] + 1e-20)
		}
	}
}

// spread blurs a line of cells, with weights that fall geometrically either way.
func (f *forecast) spread(first, step, count int) {
	last := first + (count-1)*step
	for cell := first; cell < last; cell += step {
		f.mix(f.of(f.near, cell+step), upward, f.of(f.near, cell))
	}
	for cell := last; cell > first; cell -= step {
		f.mix(f.of(f.near, cell-step), downward, f.of(f.near, cell))
	}
}

// extendRay returns the fading sum of what was seen between frequency zero and a cell.
// Earlier cells must have had their turn.
func (f *forecast) extendRay(cell int) []float32 {
	ray, u, v := f.of(f.ray, cell), cell%f.across.cells, cell/f.across.cells
	copy(ray, f.of(f.seen, cell))
	if cell == 0 {
		return ray
	}
	// One step back along the line lies between a straight and a diagonal neighbour.
	straight, slope := cell-1, float64(min(u, v))/float64(max(u, v))
	if v > u {
		straight = cell - f.across.cells
	}
	f.mix(ray, reach*(1-slope), f.of(f.ray, straight))
	if slope > 0 {
		f.mix(ray, reach*slope, f.of(f.ray, cell-f.across.cells-1))
	}
	return ray
}
