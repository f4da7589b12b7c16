// Package tiles cuts an image into rectangles and transforms each on its own. A
// tile's coefficients take the place of its pixels.
package tiles

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A Transform works in place on a row-major tile.
type Transform[T simd.Float] interface {
	Forward(dst, src []T)
	Inverse(dst, src []T)
}

// A Plan transforms images of one size. It serves one caller at a time, and
// allocates nothing when it runs.
type Plan[T simd.Float] struct {
	across, down []int
	team         *par.Team
	workers      []worker[T]

	// The call in progress, and the task that serves it.
	dst, src []T
	inverse  bool
	task     func(worker, i int)
}

type size struct{ width, height int }

type worker[T simd.Float] struct {
	transforms map[size]Transform[T]
	tile       []T
}

// run is the number of tiles, side by side, that a core takes at a time.
const run = 8

// NewPlan returns the plan of the tiles between the given edges, which rise from 0 to
// the image's width and height. It calls transform once for each size of tile and core.
func NewPlan[T simd.Float](across, down []int, transform func(width, height int) Transform[T], team *par.Team,
) *Plan[T] {
	p := &Plan[T]{across: across, down: down, team: team}
	p.task = p.transformRun
	for range team.Workers() {
		w, largest := worker[T]{transforms: map[size]Transform[T]{}}, 0
		for width := range lengths(across) {
			for height := range lengths(down) {
				w.transforms[size{width, height}], largest = transform(width, height), max(largest, width*height)
			}
		}
		w.tile = make([]T, largest)
		p.workers = append(p.workers, w)
	}
	return p
}

func lengths(edges []int) map[int]bool {
	set := map[int]bool{}
	for i, edge := range edges[1:] {
		set[edge-edges[i]] = true
	}
	return set
}

// Forward sets dst to the transform of each tile of src. dst may be src.
func (p *Plan[T]) Forward(dst, src []T) { p.transform(dst, src, false) }

// Inverse undoes Forward. dst may be src.
func (p *Plan[T]) Inverse(dst, src []T) { p.transform(dst, src, true) }

func (p *Plan[T]) transform(dst, src []T, inverse bool) {
	if n := p.across[len(p.across)-1] * p.down[len(p.down)-1]; len(dst) != n || len(src) != n {
		panic("tiles: slices do not fit the plan")
	}
	p.dst, p.src, p.inverse = dst, src, inverse
	p.team.Do(p.runs()*(len(p.down)-1), p.task)
	p.dst, p.src = nil, nil
}

// runs returns the number of runs in a row of tiles.
func (p *Plan[T]) runs() int { return (len(p.across) - 2 + run) / run }

func (p *Plan[T]) transformRun(worker, i int) {
	w, stride := &p.workers[worker], p.across[len(p.across)-1]
	top, first := p.down[i/p.runs()], i%p.runs()*run
	height := p.down[i/p.runs()+1] - top
	for k := first; k < min(first+run, len(p.across)-1); k++ {
		corner, width := top*stride+p.across[k], p.across[k+1]-p.across[k]
		tile := w.tile[:width*height]
		for y := range height {
			copy(tile[y*width:][:width], p.src[corner+y*stride:])
		}
		if t := w.transforms[size{width, height}]; p.inverse {
			t.Inverse(tile, tile)
		} else {
			t.Forward(tile, tile)
		}
		for y := range height {
			copy(p.dst[corner+y*stride:], tile[y*width:][:width])
		}
	}
}
