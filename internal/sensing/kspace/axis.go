package kspace

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// An axis holds the unnormalised DFT along one axis of an image, and its adjoint,
// with a strip of scratch space for each worker.
type axis[T simd.Float] struct {
	forward, inverse *strip.Program[T]
	length           int
	lanes            int // lines in a strip
	panels           []*strip.Panel[T]
}

func newAxis[T simd.Float](length int, team *par.Team) axis[T] {
	forward, inverse := strip.NewWideBuilder[T](length), strip.NewWideBuilder[T](length)
	forward.DFT()
	inverse.InverseDFT()
	a := axis[T]{forward: forward.Program(), inverse: inverse.Program(), length: length}
	a.lanes = a.forward.RealLines() / 2
	for range team.Workers() {
		a.panels = append(a.panels, strip.NewPanel(a.forward, 1))
	}
	return a
}

// strips returns how many strips hold the given number of lines.
func (a *axis[T]) strips(lines int) int { return (lines + a.lanes - 1) / a.lanes }

// invertRows applies the inverse transform to each row of a matrix, in place.
func (a *axis[T]) invertRows(matrix vector[T], worker int) {
	rows, panel, total := grid[T]{matrix, a.length, true}, a.panels[worker], len(matrix.re)/a.length
	for first := 0; first < total; first += a.lanes {
		count := min(a.lanes, total-first)
		panel.Reserve(count, a.lanes)
		rows.load(panel, a.inverse.In, first, count)
		a.inverse.Run(panel.Strip(0))
		rows.store(panel, a.inverse.Out, first, count)
	}
}

// A grid is a row-major complex matrix, seen as lines that are its rows or its columns.
type grid[T simd.Float] struct {
	vector[T]
	stride int
	rows   bool
}

// load copies count lines, from line first on, to the cells at slots.
func (g grid[T]) load(p *strip.Panel[T], slots []int32, first, count int) {
	if g.rows {
		p.Re.LoadRows(slots, g.re[first*g.stride:], g.stride, count)
		p.Im.LoadRows(slots, g.im[first*g.stride:], g.stride, count)
	} else {
		p.Re.LoadColumns(slots, g.re[first:], g.stride, count)
		p.Im.LoadColumns(slots, g.im[first:], g.stride, count)
	}
}

// store is the reverse of load.
func (g grid[T]) store(p *strip.Panel[T], slots []int32, first, count int) {
	if g.rows {
		p.Re.StoreRows(slots, g.re[first*g.stride:], g.stride, count)
		p.Im.StoreRows(slots, g.im[first*g.stride:], g.stride, count)
	} else {
		p.Re.StoreColumns(slots, g.re[first:], g.stride, count)
		p.Im.StoreColumns(slots, g.im[first:], g.stride, count)
	}
}

// pick returns the entries of table at the given indices.
func pick(table []int32, indices []int) []int32 {
	entries := make([]int32, len(indices))
	for i, index := range indices {
		entries[i] = table[index]
	}
	return entries
}
