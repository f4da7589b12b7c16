package adaptive

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// A forecast predicts the size of unmeasured readings. It undoes the usual fall with
// frequency, and takes a weighted mean of the measured sizes nearby: in frequency, on
// the line back to frequency zero, along which an edge spreads, and in the next blocks.
type forecast struct {
	*grid
	// seen is a field for each group. A field holds, for each cell, the weighted sum of sizes
	// in each block and then the sum of the weights.
	seen          []float32
	boost, weight []float32 // by u + v
	// scale brings the readings near 1. It is 0 as long as all have been 0.
	scale float64

	team    *par.Team
	workers []smoother
}

// A smoother is the scratch space for the forecast of one group.
type smoother struct {
	*grid
	seen, near, ray []float32 // fields
	whole, scratch  []float32 // for one cell
}

func newForecast(g *grid, team *par.Team) *forecast {
	f := &forecast{
		grid: g, seen: huge.Make[float32](2 * g.size()), boost: g.powers(fall + favour), weight: g.powers(favour), team: team,
	}
	field := func(cells int) []float32 { return make([]float32, cells*2*g.lanes) }
	for range team.Workers() {
		f.workers = append(f.workers, smoother{g, nil, field(g.cells), field(g.cells), field(1), field(1)})
	}
	return f
}

// A scaled reading is kept below largest, so that no sum overflows. Below least it is
// only rounding, and counts as zero.
const (
	largest = 1e15
	least   = 1e-10
)

// setScale chooses a power of two, which changes no rounding and so no choice.
func (f *forecast) setScale(planes [][]float64) {
	var top float64
	for i := 0; i < len(planes) && f.scale == 0; i++ {
		top = max(top, vec.NormInf(planes[i]))
	}
	if _, exponent := math.Frexp(top); top > 0 {
		f.scale = math.Ldexp(1, -max(exponent, -1000))
	}
}

func (f *forecast) scaled(size float64) float32 {
	if size *= f.scale; size < least {
		return 0
	} else if size > largest {
		return largest
	}
	return float32(size)
}

// add takes in the scaled size of a reading. A block's mean tells nothing.
func (f *forecast) add(s site, size float32) {
	if s.u+s.v == 0 {
		return
	}
	// The conversions forbid fused multiply-adds, in which machines differ.
	sum, weight := float32(size*f.boost[s.u+s.v]), f.weight[s.u+s.v]
	cell, b := f.cell(s), f.block(s)
	deposit := func(b int) {
		i := f.index(cell, b)
		i += i &^ (f.lanes - 1)
		f.seen[i] += sum
		f.seen[i+f.lanes] += weight
	}
	deposit(b)
	sum, weight = float32(sum*beside), float32(weight*beside)
	if s.x > 0 {
		deposit(b - 1)
	}
	if s.x+1 < f.across.blocks {
		deposit(b + 1)
	}
	if s.y > 0 {
		deposit(b - f.across.blocks)
	}
	if s.y+1 < f.down.blocks {
		deposit(b + f.across.blocks)
	}
}

// faintness sets dst, for each cell and block, to the reciprocal of the forecast size.
func (f *forecast) faintness(dst []float32) {
	each := f.cells * f.lanes
	f.team.Do(f.groups, func(worker, group int) {
		w := &f.workers[worker]
		w.seen = f.seen[group*2*each:][:2*each]
		w.faintness(dst[group*each:])
	})
}

func (w *smoother) of(field []float32, cell int) []float32 { return field[cell*2*w.lanes:][:2*w.lanes] }

// mix adds weight·src to dst. It rounds twice, because machines differ in whether
// they would fuse the two steps.
func (w *smoother) mix(dst []float32, weight float64, src []float32) {
	vec.Scale(w.scratch, float32(-weight), src)
	vec.Sub(dst, dst, w.scratch)
}

func (w *smoother) faintness(dst []float32) {
	copy(w.near, w.seen)
	for v := range w.down.cells {
		w.spread(v*w.across.cells, 1, w.across.cells)
	}
	for u := range w.across.cells {
		w.spread(u, w.across.cells, w.down.cells)
	}
	clear(w.whole)
	for cell := range w.cells {
		vec.Sub(w.whole, w.whole, w.of(w.seen, cell))
	}
	vec.Scale(w.whole, -anywhere, w.whole)
	for cell := range w.cells {
		near, out := w.of(w.near, cell), dst[cell*w.lanes:][:w.lanes]
		w.mix(near, along, w.extendRay(cell))
		sums, weights := near[:len(out)], near[len(out):][:len(out)]
		wholeSums, wholeWeights := w.whole[:len(out)], w.whole[len(out):][:len(out)]
		for b := range out {
			out[b] = (weights[b] + wholeWeights[b] + 1e-9) / (sums[b] + wholeSums[b] + 1e-20)
		}
	}
}

// spread blurs a line of cells, with weights that fall geometrically either way.
func (w *smoother) spread(first, step, count int) {
	last := first + (count-1)*step
	for cell := first; cell < last; cell += step {
		w.mix(w.of(w.near, cell+step), upward, w.of(w.near, cell))
	}
	for cell := last; cell > first; cell -= step {
		w.mix(w.of(w.near, cell-step), downward, w.of(w.near, cell))
	}
}

// extendRay returns the fading sum of what was seen between frequency zero and a cell.
// Earlier cells must have had their turn.
func (w *smoother) extendRay(cell int) []float32 {
	ray, u, v := w.of(w.ray, cell), cell%w.across.cells, cell/w.across.cells
	copy(ray, w.of(w.seen, cell))
	if cell == 0 {
		return ray
	}
	// One step back along the line lies between a straight and a diagonal neighbour.
	straight, slope := cell-1, float64(min(u, v))/float64(max(u, v))
	if v > u {
		straight = cell - w.across.cells
	}
	w.mix(ray, reach*(1-slope), w.of(w.ray, straight))
	if slope > 0 {
		w.mix(ray, reach*slope, w.of(w.ray, cell-w.across.cells-1))
	}
	return ray
}
