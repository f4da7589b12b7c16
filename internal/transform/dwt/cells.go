package dwt

import "math"

// A pairing is one Haar level along one axis: it merges n parts into cells.
type pairing struct {
	n, cells int
	// lead is 1 if the first cell has a single part, and so no detail.
	lead int
	// The cells from even up to uneven have two parts of the same size. At most
	// one cell lies before them, and one after.
	even, uneven int
	first, last  rotation
}

// A rotation holds the weights of a cell's parts. s is 0 if there is one part.
type rotation struct{ c, s float64 }

// newPairing returns the given level of an axis of that many pixels.
func newPairing(pixels, shift, level int) pairing {
	lo, hi := shift>>level, (shift+pixels-1)>>level
	size := func(part int) float64 {
		return float64(max(0, min((part+1)<<level, shift+pixels)-max(part<<level, shift)))
	}
	weigh := func(cell int) rotation {
		a, b := size(2*cell), size(2*cell+1)
		if a == 0 || b == 0 {
			return rotation{1, 0}
		}
		return rotation{math.Sqrt(a / (a + b)), math.Sqrt(b / (a + b))}
	}
	p := pairing{n: hi - lo + 1, cells: hi/2 - lo/2 + 1, lead: lo & 1, first: weigh(lo / 2), last: weigh(hi / 2)}
	if p.first.c != p.first.s {
		p.even = 1
	}
	if p.uneven = p.cells; p.last.c != p.last.s {
		p.uneven = max(p.even, p.cells-1)
	}
	return p
}

// start returns the first part of a cell, or n for the cell after the last.
func (p *pairing) start(cell int) int { return min(max(2*cell-p.lead, 0), p.n) }

func (p *pairing) weights(cell int) rotation {
	switch cell {
	case 0:
		return p.first
	case p.cells - 1:
		return p.last
	}
	return rotation{math.Sqrt2 / 2, math.Sqrt2 / 2}
}
