package dwt

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

const (
	// stageDepth is the number of levels that a strip of rows goes through while
	// it is in the cache.
	stageDepth = 4
	// stripPixels is the least work that a core takes at a time.
	stripPixels = 1 << 14
)

// haar is the engine for two taps. Cells do not overlap, so the image falls into
// strips that need nothing of each other until a stage ends.
type haar[T simd.Float] struct {
	team    *par.Team
	levels  []haarLevel[T]
	between [][]T    // the averages that each stage but the last leaves
	scratch [][2][]T // for each worker: a strip's averages, at even and odd levels

	// The stage under way.
	stage                      []haarLevel[T]
	fine, coarse, coefficients []T
	forwardTask, inverseTask   func(worker, i int)
}

func newHaar[T simd.Float](team *par.Team) *haar[T] {
	h := &haar[T]{team: team, scratch: make([][2][]T, team.Workers())}
	h.forwardTask, h.inverseTask = h.forwardStrip, h.inverseStrip
	return h
}

func (h *haar[T]) arrange(width, height, dx, dy int) {
	h.levels = h.levels[:0]
	for l, left := 0, width*height; left > 1; l++ {
		x, y := newPairing(width, dx, l), newPairing(height, dy, l)
		h.levels = append(h.levels, haarLevel[T]{shape{x.n, y.n, x.cells, y.cells}, x, y})
		left = x.cells * y.cells
	}
	room := 0
	for s := range h.stages() {
		stage := h.levelsOf(s)
		first, last := &stage[0], &stage[len(stage)-1]
		room = max(room, first.lowWidth*min(first.lowHeight, stripRows(stage)<<(len(stage)-1)))
		if s == len(h.between) {
			h.between = append(h.between, nil)
		}
		h.between[s] = resize(h.between[s], last.lowWidth*last.lowHeight)
	}
	for w, pair := range h.scratch {
		h.scratch[w] = [2][]T{resize(pair[0], room), resize(pair[1], room)}
	}
}

func (h *haar[T]) stages() int { return (len(h.levels) + stageDepth - 1) / stageDepth }

func (h *haar[T]) levelsOf(stage int) []haarLevel[T] {
	return h.levels[stage*stageDepth : min((stage+1)*stageDepth, len(h.levels))]
}

// stripRows returns how many rows of a stage's last averages make a strip.
func stripRows[T simd.Float](stage []haarLevel[T]) int {
	return max(1, stripPixels/(stage[0].width<<len(stage)))
}

func (h *haar[T]) forward(coefficients, image []T) {
	for s := range h.stages() {
		h.run(h.forwardTask, s, image, coefficients)
	}
}

func (h *haar[T]) inverse(image, coefficients []T) {
	for s := h.stages() - 1; s >= 0; s-- {
		h.run(h.inverseTask, s, image, coefficients)
	}
}

func (h *haar[T]) run(task func(worker, i int), s int, image, coefficients []T) {
	h.stage, h.fine, h.coarse, h.coefficients = h.levelsOf(s), image, coefficients, coefficients
	if s > 0 {
		h.fine = h.between[s-1]
	}
	if s < h.stages()-1 {
		h.coarse = h.between[s]
	}
	rows := stripRows(h.stage)
	h.team.Do((h.stage[len(h.stage)-1].lowHeight+rows-1)/rows, task)
	h.fine, h.coarse, h.coefficients = nil, nil, nil
}

// A strip holds some rows of a stage's input and of its averages at each level.
type strip[T simd.Float] [stageDepth + 1]struct {
	from, to int
	rows     []T
}

func (h *haar[T]) strip(worker, i int) (s strip[T]) {
	depth, rows := len(h.stage), stripRows(h.stage)
	last := &h.stage[depth-1]
	s[depth].from, s[depth].to = i*rows, min((i+1)*rows, last.lowHeight)
	s[depth].rows = h.coarse[i*rows*last.lowWidth:]
	for l := depth - 1; l >= 0; l-- {
		y := &h.stage[l].y
		s[l].from, s[l].to, s[l].rows = y.start(s[l+1].from), y.start(s[l+1].to), h.scratch[worker][l%2]
	}
	s[0].rows = h.fine[s[0].from*h.stage[0].width:]
	return s
}

func (h *haar[T]) forwardStrip(worker, i int) {
	s := h.strip(worker, i)
	for l := range h.stage {
		h.stage[l].sweep(analysis, s[l].rows, s[l+1].rows, h.coefficients, s[l+1].from, s[l+1].to)
	}
}

func (h *haar[T]) inverseStrip(worker, i int) {
	s := h.strip(worker, i)
	for l := len(h.stage) - 1; l >= 0; l-- {
		h.stage[l].sweep(synthesis, s[l].rows, s[l+1].rows, h.coefficients, s[l+1].from, s[l+1].to)
	}
}
