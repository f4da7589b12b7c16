package denoise

import (
	"context"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// A Denoiser holds the groups and the scratch space for images of one size. It
// serves one caller at a time, and allocates only when it is made.
type Denoiser struct {
	shape         Shape
	kernels       *kernels
	width, height int
	x, y          axis
	stride, area  int // samples from row to row, and from plane to plane

	runs   []int     // how many planes share each shrinkage matrix
	layers int       // how many planes have groups of their own
	planes []float32 // a padded copy of the caller's
	noise  []float32 // the weighted sum of all groups' estimates
	covers []float32 // the sum of those weights, for each layer
	tiles  []tile
	step   int // between the references
	grids  int // how often Group has run

	team    *par.Team
	workers []worker

	// The running step, kept here so that the tasks need binding only once.
	done                                 <-chan struct{}
	image                                []float32
	level                                float32
	oddX, oddY                           int
	load, store, matchAll, cover, filter func(worker, i int)
}

// A tile holds the groups whose references lie in a square, in batches. Group g is in lane
// g/batches of batch g%batches. So the groups of a batch lie far apart, and adding the
// estimate of one seldom has to wait for that of another.
type tile struct {
	groups  int
	members []offsets // batch after batch
}

// batches returns the number of batches that hold so many groups.
func (d *Denoiser) batches(groups int) int {
	return (groups + d.kernels.entry*lanes - 1) / (d.kernels.entry * lanes)
}

// batch returns the members of a tile's batch b.
func (d *Denoiser) batch(t *tile, b int) []offsets {
	size := d.shape.Members * d.kernels.entry
	return t.members[b*size:][:size]
}

// A worker is the scratch space of one member of the team.
type worker struct {
	search   search
	shrinker shrinker
	row      []float32
}

// New returns a Denoiser of the Still shape for planar images. The planes share their
// groups. They come in runs of the given lengths, and a run shares one shrinkage
// matrix: {1} is a grey image, {1, 2} luma and chroma, {2} a complex image.
func New(width, height int, runs []int, team *par.Team) *Denoiser {
	return Still.New(width, height, runs, team)
}

// New returns a Denoiser of that shape. If its groups span frames, only the sum of the runs matters.
func (s Shape) New(width, height int, runs []int, team *par.Team) *Denoiser {
	d := &Denoiser{
		shape: s, width: width, height: height, x: newAxis(width, s), y: newAxis(height, s),
		runs: runs, layers: 1, step: s.Step, kernels: kernelSets[len(kernelSets)-1], team: team,
	}
	planes := 0
	for _, run := range runs {
		planes += run
	}
	if s.Frames > 0 {
		d.runs, d.layers = []int{1}, planes
	}
	// Odd numbers of cache lines spread the rows and the planes over the cache's sets.
	d.stride = ((d.x.last+lanes+15)/16 | 1) * 16
	d.area = d.stride * (d.y.size | 1)
	d.planes, d.noise = huge.Make[float32](planes*d.area), huge.Make[float32](planes*d.area)
	d.covers = huge.Make[float32](d.layers * d.area)
	d.makeTiles()
	d.workers = make([]worker, team.Workers())
	for i := range d.workers {
		d.workers[i].shrinker = newShrinker(d.kernels, s, slices.Max(d.runs))
		d.workers[i].row = make([]float32, d.stride+lanes)
	}
	d.load, d.store, d.cover = d.loadBand, d.storeBand, d.coverBand
	d.matchAll, d.filter = d.groupTile, d.shrinkTile
	return d
}

func (d *Denoiser) makeTiles() {
	most := func(a axis) int { return min(a.tile, a.last)/d.step + 3 }
	room := d.batches(d.layers*most(d.x)*most(d.y)) * d.shape.Members * d.kernels.entry
	d.tiles = make([]tile, d.x.tiles()*d.y.tiles())
	all := make([]offsets, room*len(d.tiles))
	for i := range d.tiles {
		d.tiles[i].members = all[i*room:][:room]
	}
}

// Space sets the distance between the references of later groups, from the shape's step to its side.
func (d *Denoiser) Space(step int) { d.step = min(max(step, d.shape.Step), d.shape.Side) }

// Group finds the groups that later calls of Shrink use. If the planes share them, it
// looks at the first plane of guide, which need have no other. Each call moves the grid
// of references, so that its pattern does not build up in the image.
// After an error, which is ctx's, Group must run again.
func (d *Denoiser) Group(ctx context.Context, guide []float32) error {
	err := d.sweep(ctx, guide[:d.layers*d.width*d.height], d.matchAll)
	d.team.Do(d.layers*bands(d.height), d.cover)
	d.grids++
	return err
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

// combs returns a layer's references. The phases visit every pair, and successive ones are far apart.
func (d *Denoiser) combs(layer int) (x, y comb) {
	turn := d.grids*d.layers + layer
	return comb{d.step, (2*turn + (1-d.step%2)*(2*turn/d.step)) % d.step}, comb{d.step, (turn + turn/d.step) % d.step}
}

// groupTile finds a tile's groups. It counts in noise the patches that start at each pixel.
func (d *Denoiser) groupTile(worker, task int) {
	column, row, t := d.locate(task)
	if t == nil {
		return
	}
	t.groups = 0
	d.eachReference(column, row, func(int, int, int) { t.groups++ })
	s, entry, batches := &d.workers[worker].search, d.kernels.entry, d.batches(t.groups)
	frames, g := min(max(d.shape.Frames, 1), d.layers), 0
	d.eachReference(column, row, func(layer, ref, window int) {
		first := min(max(layer-(frames-g%2)/2, 0), d.layers-frames)
		s.lay(first*d.area+window, d.x.window, d.y.window, frames, d.stride, d.area)
		batch, lane := d.batch(t, g%batches), g/batches
		for k, at := range s.nearest(d.shape, d.planes, d.stride, layer*d.area+ref) {
			batch[k*entry+lane/lanes][lane%lanes] = at
			d.noise[at]++
		}
		g++
	})
	for ; g < batches*entry*lanes; g++ { // an idle lane repeats the first, with no weight
		batch, lane := d.batch(t, g%batches), g/batches
		for k := 0; k < len(batch); k += entry {
			batch[k+lane/lanes][lane%lanes] = batch[k][0]
		}
	}
}

// eachReference visits the references of a tile, with their offsets in a plane and those of their windows.
func (d *Denoiser) eachReference(column, row int, visit func(layer, ref, window int)) {
	for layer := range d.layers {
		across, down := d.combs(layer)
		left, right := d.x.span(across, column)
		top, bottom := d.y.span(down, row)
		for j := top; j < bottom; j++ {
			y, windowY := d.y.reference(down, j)
			for i := left; i < right; i++ {
				x, windowX := d.x.reference(across, i)
				visit(layer, y*d.stride+x, windowY*d.stride+windowX)
			}
		}
	}
}

func (d *Denoiser) shrinkTile(worker, task int) {
	_, _, t := d.locate(task)
	if t == nil {
		return
	}
	w, batches := &d.workers[worker].shrinker, d.batches(t.groups)
	for b := range batches {
		w.use((t.groups - b + batches - 1) / batches)
		first := 0
		for _, run := range d.runs {
			w.addNoise(d.noise[first:], d.planes[first:], run, d.stride, d.area, d.batch(t, b), d.level)
			first += run * d.area
		}
	}
}
