package denoise

import (
	"math"
	"slices"
)

// A grouping holds the groups of one shape, and each worker's scratch space for them.
type grouping struct {
	shape Shape
	x, y  axis
	entry int // as in the kernels

	runs   []int // how many planes share each shrinkage matrix
	layers int   // how many planes have groups of their own
	depth  int   // how many of those a patch spans

	tiles   []tile
	workers []worker
}

// A tile holds the groups whose references lie in a square, in batches. Group g is in lane
// g/batches of batch g%batches. So the groups of a batch lie far apart, and adding the
// estimate of one seldom has to wait for that of another.
type tile struct {
	groups  int
	members []offsets // batch after batch
}

type worker struct {
	search   search
	shrinker shrinker
}

func newGrouping(s Shape, width, height int, runs []int, planes, workers int) *grouping {
	k := kernelSets[len(kernelSets)-1]
	g := &grouping{
		shape: s, x: newAxis(width, s.Width, s), y: newAxis(height, s.Height, s), entry: k.entry,
		runs: runs, layers: 1, depth: 1, workers: make([]worker, workers),
	}
	if s.Frames > 0 {
		g.layers, g.depth = planes, min(1+s.Depth, planes)
		g.runs = []int{g.depth}
	}
	g.tiles = make([]tile, g.x.tiles()*g.y.tiles())
	for i := range g.workers {
		g.workers[i] = worker{
			search{kernels: fastest(g.x.window / lanes), side: s.Side, depth: g.depth, width: g.x.window, height: g.y.window},
			newShrinker(k, s, slices.Max(g.runs)),
		}
	}
	return g
}

// shareMembers gives the tiles of all groupings the same memory, as only one is in use at a time.
func shareMembers(groupings []*grouping) {
	size := 0
	for _, g := range groupings {
		size = max(size, g.room()*len(g.tiles))
	}
	all := make([]offsets, size)
	for _, g := range groupings {
		for i := range g.tiles {
			g.tiles[i].members = all[i*g.room():][:g.room()]
		}
	}
}

// room returns the most offsets that a tile needs.
func (g *grouping) room() int {
	most := func(a axis) int { return min(a.tile, a.last)/g.shape.Step + 3 }
	return g.batches(g.starts()*most(g.x)*most(g.y)) * g.shape.Members * g.entry
}

// starts returns the number of layers in which a patch can start.
func (g *grouping) starts() int { return g.layers - g.depth + 1 }

// batches returns the number of batches that hold so many groups.
func (g *grouping) batches(groups int) int { return (groups + g.entry*lanes - 1) / (g.entry * lanes) }

// batch returns the members of a tile's batch b.
func (g *grouping) batch(t *tile, b int) []offsets {
	size := g.shape.Members * g.entry
	return t.members[b*size:][:size]
}

// combs returns a layer's references. Successive phases are far apart. For one layer they visit
// every pair, and for many they follow the sequence of the plastic number, which is as even as any.
func (d *Denoiser) combs(layer int) (x, y comb) {
	turn, step := d.grids*d.layers+layer, d.shape.Step
	if d.layers == 1 {
		return comb{step, (2*turn + (1-step%2)*(2*turn/step)) % step}, comb{step, (turn + turn/step) % step}
	}
	const plastic = 1.324717957244746
	phase := func(stride float64) comb {
		_, share := math.Modf(stride * float64(turn))
		return comb{step, int(share * float64(step))}
	}
	return phase(1 / plastic), phase(1 / (plastic * plastic))
}

// A reference is the patch at x and y in a layer, with where its search window starts.
type reference struct{ layer, x, y, left, top int }

// eachReference visits the references of a tile.
func (d *Denoiser) eachReference(column, row int, visit func(reference)) {
	for layer := range d.starts() {
		across, down := d.combs(layer)
		left, right := d.x.span(across, column)
		top, bottom := d.y.span(down, row)
		r := reference{layer: layer}
		for j := top; j < bottom; j++ {
			r.y, r.top = d.y.reference(down, j)
			for i := left; i < right; i++ {
				r.x, r.left = d.x.reference(across, i)
				visit(r)
			}
		}
	}
}

// groupTile finds a tile's groups. It counts in noise the patches that start at each sample.
func (d *Denoiser) groupTile(worker, task int) {
	column, row, t := d.locate(task)
	if t == nil {
		return
	}
	t.groups = 0
	d.eachReference(column, row, func(reference) { t.groups++ })
	s, entry, batches, g := &d.workers[worker].search, d.entry, d.batches(t.groups), 0
	d.eachReference(column, row, func(r reference) {
		d.look(s, r, g%2)
		batch, lane := d.batch(t, g%batches), uint(g/batches)
		for k, at := range s.nearest(d.shape.Members) {
			batch[uint(k*entry)+lane/lanes][lane%lanes] = at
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

// look searches a reference's window, and then the layers before and after it, each around
// the best match of the last. An even number has no middle, so lean says which way to err.
func (d *Denoiser) look(s *search, r reference, lean int) {
	s.begin(r.layer*d.area + r.y*d.stride + r.x)
	s.add(r.layer*d.area + r.top*d.stride + r.left)
	frames := min(d.shape.Frames, d.starts())
	first := min(max(r.layer-(frames-lean)/2, 0), d.starts()-frames)
	for way := -1; way <= 1; way += 2 {
		left, top := r.left, r.top
		for layer := r.layer + way; first <= layer && layer < first+frames; layer += way {
			match := s.add(layer*d.area+top*d.stride+left) - layer*d.area
			left = d.x.follow(match%d.stride+lean, r.left, d.shape.Reach)
			top = d.y.follow(match/d.stride+lean, r.top, d.shape.Reach)
		}
	}
}
