// Package tiles cuts an image into rectangles and transforms each on its own. A
// tile's coefficients take the place of its pixels.
package tiles

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// A Run is some tiles of one size, side by side. Together they fill the vector registers,
// which a single small tile would not.
type Run struct{ Width, Height, Tiles int }

// A Transform works in place on a run, as a row-major matrix.
type Transform[T simd.Float] interface {
	Forward(dst, src []T)
	Inverse(dst, src []T)
}

// A Plan transforms images of one size. It serves one caller at a time, and
// allocates nothing when it runs.
type Plan[T simd.Float] struct {
	width, height int
	pieces        []piece
	team          *par.Team
	workers       []worker[T]

	// The call in progress, and the task that serves it.
	dst, src []T
	inverse  bool
	task     func(worker, i int)
}

// A piece is a run at a place in the image.
type piece struct {
	Run
	corner int
}

type worker[T simd.Float] struct {
	transforms map[Run]Transform[T]
	matrix     []T
}

// runSamples is the most samples in a run of several tiles, which stay in the first-level cache.
const runSamples = 1 << 12

// NewPlan returns the plan of the tiles between the given edges, which rise from 0 to
// the image's width and height. It calls transform once for each shape of run and core.
func NewPlan[T simd.Float](across, down []int, transform func(Run) Transform[T], team *par.Team) *Plan[T] {
	p := &Plan[T]{width: across[len(across)-1], height: down[len(down)-1], team: team}
	p.task = p.transformPiece
	for j, top := range down[:len(down)-1] {
		for i := 0; i < len(across)-1; {
			r := Run{across[i+1] - across[i], down[j+1] - top, 1}
			for i+r.Tiles < len(across)-1 && across[i+r.Tiles+1]-across[i+r.Tiles] == r.Width &&
				(r.Tiles+1)*r.Width*r.Height <= runSamples {
				r.Tiles++
			}
			p.pieces, i = append(p.pieces, piece{r, top*p.width + across[i]}), i+r.Tiles
		}
	}
	for range team.Workers() {
		w, largest := worker[T]{transforms: map[Run]Transform[T]{}}, 0
		for _, r := range p.pieces {
			if w.transforms[r.Run] == nil {
				w.transforms[r.Run], largest = transform(r.Run), max(largest, r.Width*r.Height*r.Tiles)
			}
		}
		w.matrix = make([]T, largest)
		p.workers = append(p.workers, w)
	}
	return p
}

// Forward sets dst to the transform of each tile of src. dst may be src.
func (p *Plan[T]) Forward(dst, src []T) { p.transform(dst, src, false) }

// Inverse undoes Forward. dst may be src.
func (p *Plan[T]) Inverse(dst, src []T) { p.transform(dst, src, true) }

func (p *Plan[T]) transform(dst, src []T, inverse bool) {
	if n := p.width * p.height; len(dst) != n || len(src) != n {
		panic("tiles: slices do not fit the plan")
	}
	p.dst, p.src, p.inverse = dst, src, inverse
	p.team.Do(len(p.pieces), p.task)
	p.dst, p.src = nil, nil
}

func (p *Plan[T]) transformPiece(worker, i int) {
	w, r := &p.workers[worker], p.pieces[i]
	width := r.Width * r.Tiles
	matrix := w.matrix[:width*r.Height]
	for y := range r.Height {
		copy(matrix[y*width:][:width], p.src[r.corner+y*p.width:])
	}
	if t := w.transforms[r.Run]; p.inverse {
		t.Inverse(matrix, matrix)
	} else {
		t.Forward(matrix, matrix)
	}
	for y := range r.Height {
		copy(p.dst[r.corner+y*p.width:], matrix[y*width:][:width])
	}
}
