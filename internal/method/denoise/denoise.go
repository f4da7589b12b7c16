package denoise

import (
	"context"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

const (
	side      = 6  // pixels along a patch
	members   = 16 // patches in a group
	step      = 5  // pixels between reference patches
	maxWindow = 32 // candidates along a search window
	lanes     = 8  // float32s in a register

	// tile is the number of references along a piece of work. It spans one
	// and a half windows and a padded patch, the reach of two groups when an
	// edge pushes one window aside, so tiles that are two apart share no memory.
	tile = (maxWindow*3/2+lanes)/step + 1
)

// A Denoiser holds the groups and the scratch space for images of one size. It
// serves one caller at a time, and allocates only in New.
type Denoiser struct {
	width, height int
	x, y          axis
	stride        int

	runs   []int       // how many planes share each shrinkage matrix
	planes [][]float32 // padded copies of the caller's
	noise  [][]float32 // for each plane, the sum of all groups' estimates
	covers []float32   // how many patches hold each pixel
	groups []group
	grids  int // how often Group has run

	team    *par.Team
	workers []worker

	// The running step, kept here so that the tasks need binding only once.
	done                          <-chan struct{}
	image                         []float32
	level                         float32
	oddX, oddY                    int
	load, store, matchAll, filter func(worker, i int)
}

// A worker is the scratch space of one member of the team.
type worker struct {
	search
	shrinker
}

// New returns a Denoiser for planar images whose planes share their groups. The
// planes come in runs of the given lengths, and a run shares one shrinkage
// matrix: {1} is a grey image, {1, 2} luma and chroma, {2} a complex image.
func New(width, height int, runs []int, team *par.Team) *Denoiser {
	d := &Denoiser{width: width, height: height, x: newAxis(width), y: newAxis(height), runs: runs, team: team}
	// An odd number of cache lines spreads the rows over the cache's sets.
	d.stride = ((d.x.size+lanes-side+15)/16 | 1) * 16
	n := d.stride * d.y.size
	for _, run := range runs {
		for range run {
			d.planes, d.noise = append(d.planes, huge.Make[float32](n)), append(d.noise, huge.Make[float32](n))
		}
	}
	d.covers = huge.Make[float32](n)
	d.groups = make([]group, (d.x.count()+1)*(d.y.count()+1))
	d.workers = make([]worker, team.Workers())
	for i := range d.workers {
		d.workers[i].stacks = make([]stack, slices.Max(runs))
	}
	d.load, d.store, d.matchAll, d.filter = d.loadBand, d.storeBand, d.groupTile, d.shrinkTile
	return d
}

// Group finds the groups that later calls of Shrink use, by the first plane of
// guide, which need have no other. Each call moves the grid of references, so
// that its pattern does not build up in the image.
// After an error, which is ctx's, Group must run again.
func (d *Denoiser) Group(ctx context.Context, guide []float32) error {
	// The phases visit every pair, and successive ones are far apart.
	d.x.phase, d.y.phase = 2*d.grids%step, (d.grids+d.grids/step)%step
	d.grids++
	clear(d.covers)
	return d.sweep(ctx, guide[:d.width*d.height], d.matchAll)
}

// Shrink removes noise of standard deviation level from x, in place. After an
// error, which is ctx's, x is unchanged.
func (d *Denoiser) Shrink(ctx context.Context, x []float32, level float64) error {
	d.level = float32(level)
	if err := d.sweep(ctx, x, d.filter); err != nil {
		return err
	}
	d.team.Do(bands(d.height), d.store)
	return nil
}

// sweep loads an image and runs task on every tile. Only tiles of like parity
// run together, so each pixel's sum is formed in one order on any team.
func (d *Denoiser) sweep(ctx context.Context, image []float32, task func(worker, i int)) error {
	d.done, d.image = ctx.Done(), image
	d.team.Do(bands(d.y.size), d.load)
	for d.oddY = range 2 {
		for d.oddX = range 2 {
			d.team.Do(d.x.tiles(d.oddX)*d.y.tiles(d.oddY), task)
		}
	}
	return ctx.Err()
}

// A site is a group, with its reference patch and its window.
type site struct {
	*group
	window int // offset in a plane
	x, y   int // the reference's place in the window
}

// eachSite visits the groups of a tile, unless the step has been cancelled.
func (d *Denoiser) eachSite(index int, visit func(site)) {
	select {
	case <-d.done:
		return
	default:
	}
	across := d.x.tiles(d.oddX)
	left, right := d.x.span(index%across, d.oddX)
	top, bottom := d.y.span(index/across, d.oddY)
	for j := top; j < bottom; j++ {
		y, windowY := d.y.reference(j)
		row := d.groups[j*d.x.count():]
		for i := left; i < right; i++ {
			x, windowX := d.x.reference(i)
			visit(site{&row[i], windowY*d.stride + windowX, x - windowX, y - windowY})
		}
	}
}

func (s site) locate(at *offsets, stride int) {
	for k, place := range s.group {
		at[k] = s.window + int(place/maxWindow)*stride + int(place%maxWindow)
	}
}

func (d *Denoiser) groupTile(worker, index int) {
	w := &d.workers[worker]
	d.eachSite(index, func(s site) {
		w.nearest(s.group, d.planes[0][s.window:], d.stride, d.x.window, d.y.window, s.x, s.y)
		s.locate(&w.at, d.stride)
		cover(d.covers, d.stride, &w.at)
	})
}

func (d *Denoiser) shrinkTile(worker, index int) {
	w := &d.workers[worker]
	d.eachSite(index, func(s site) {
		s.locate(&w.at, d.stride)
		first := 0
		for _, run := range d.runs {
			w.addNoise(d.noise[first:][:run], d.planes[first:][:run], d.stride, d.level)
			first += run
		}
	})
}
