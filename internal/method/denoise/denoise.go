package denoise

import (
	"context"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// A Denoiser holds the groups and the scratch space for images of one size. It
// serves one caller at a time, and allocates only when it is made.
type Denoiser struct {
	*grouping // the one that Group made last
	groupings []*grouping
	grids     int // how often Group has run

	width, height int
	columns, rows int // after a tiny image is extended
	stride, area  int // samples from row to row, and from plane to plane

	planes []float32 // a padded copy of the caller's
	noise  []float32 // the weighted sum of all groups' estimates
	covers []float32 // the sum of those weights, for each layer

	team *par.Team
	sums [][]float32 // a row for each worker

	// The running step, kept here so that the tasks need binding only once.
	done                                 <-chan struct{}
	image                                []float32
	level                                float32
	oddX, oddY                           int
	load, store, matchAll, cover, filter func(worker, i int)
}

// New returns a Denoiser for planar images, with groups of any of those shapes.
//
// The planes come in runs of the given lengths. Where they share their groups, a run shares
// one shrinkage matrix too: {1} is a grey image, and {1, 2} luma and chroma.
func New(width, height int, runs []int, shapes []Shape, team *par.Team) *Denoiser {
	d := &Denoiser{width: width, height: height, team: team}
	planes, layers := 0, 0
	for _, run := range runs {
		planes += run
	}
	for _, shape := range shapes {
		g := newGrouping(shape, width, height, runs, planes, team.Workers())
		d.groupings, layers = append(d.groupings, g), max(layers, g.layers)
		d.columns, d.rows, d.stride = max(d.columns, g.x.size), max(d.rows, g.y.size), max(d.stride, g.x.last+lanes)
	}
	shareMembers(d.groupings)
	// Odd numbers of cache lines spread the rows and the planes over the cache's sets.
	d.stride = ((d.stride+15)/16 | 1) * 16
	d.area = d.stride * (d.rows | 1)
	d.planes, d.noise = huge.Make[float32](planes*d.area), huge.Make[float32](planes*d.area)
	d.covers = huge.Make[float32](layers * d.area)
	for _, g := range d.groupings {
		for i := range g.workers {
			s := &g.workers[i].search
			s.planes, s.stride, s.area = d.planes, d.stride, d.area
		}
	}
	for range team.Workers() {
		d.sums = append(d.sums, make([]float32, d.stride+lanes))
	}
	d.load, d.store, d.cover = d.loadBand, d.storeBand, d.coverBand
	d.matchAll, d.filter = d.groupTile, d.shrinkTile
	return d
}

// Group finds the groups that later calls of Shrink use, in the shape of that index. If the
// planes share them, it looks at the first plane of guide, which need have no other. Each call
// moves the grid of references, so that its pattern does not build up in the image.
// After an error, which is ctx's, Group must run again.
func (d *Denoiser) Group(ctx context.Context, guide []float32, shape int) error {
	d.grouping = d.groupings[shape]
	err := d.sweep(ctx, guide[:d.layers*d.width*d.height], d.matchAll)
	d.team.Do(d.layers*bands(d.height), d.cover)
	d.grids++
	return err
}

// Shrink removes noise of standard deviation level from x, in place. It leaves out the planes
// beyond the runs. After an error, which is ctx's, x is unchanged.
func (d *Denoiser) Shrink(ctx context.Context, x []float32, level float64) error {
	d.level = float32(level)
	if err := d.sweep(ctx, x[:len(d.planes)/d.area*d.width*d.height], d.filter); err != nil {
		return err
	}
	d.team.Do(bands(d.height), d.store)
	return nil
}

// sweep loads an image and runs task on every tile. Only tiles of like parity
// run together, so each pixel's sum is formed in one order on any team.
func (d *Denoiser) sweep(ctx context.Context, image []float32, task func(worker, i int)) error {
	d.done, d.image = ctx.Done(), image
	d.team.Do(bands(d.rows), d.load)
	for d.oddY = range 2 {
		for d.oddX = range 2 {
			d.team.Do((d.x.tiles()+1-d.oddX)/2*((d.y.tiles()+1-d.oddY)/2), task)
		}
	}
	return ctx.Err()
}

// locate returns the place of a task's tile, and the tile unless the step has been cancelled.
func (d *Denoiser) locate(task int) (column, row int, t *tile) {
	select {
	case <-d.done:
		return 0, 0, nil
	default:
	}
	across := (d.x.tiles() + 1 - d.oddX) / 2
	column, row = task%across*2+d.oddX, task/across*2+d.oddY
	return column, row, &d.tiles[row*d.x.tiles()+column]
}

func (d *Denoiser) shrinkTile(worker, task int) {
	_, _, t := d.locate(task)
	if t == nil {
		return
	}
	s, batches := &d.workers[worker].shrinker, d.batches(t.groups)
	for b := range batches {
		s.use((t.groups - b + batches - 1) / batches)
		first := 0
		for _, run := range d.runs {
			s.addNoise(d.noise[first:], d.planes[first:], run, d.stride, d.area, d.batch(t, b), d.level)
			first += run * d.area
		}
	}
}
