package denoise

// An axis lays reference patches and their search windows along one direction
// of the image.
type axis struct {
	size   int // pixels, after a tiny image is extended
	window int // candidates in a search
	phase  int // how far the references are moved back, below step
}

func newAxis(pixels int) axis {
	size := max(pixels, lanes+side-1)
	return axis{size: size, window: min(maxWindow, (size-side+1)/lanes*lanes)}
}

// count returns the number of references: enough to reach the far edge.
func (a axis) count() int { return (a.size-side+a.phase+step-1)/step + 1 }

// reference returns where reference i and its search window start.
func (a axis) reference(i int) (at, window int) {
	last := a.size - side
	at = min(max(i*step-a.phase, 0), last)
	// A window has no middle candidate, so neighbours lean opposite ways.
	return at, min(max(at-a.window/2+i%2, 0), last+1-a.window)
}

// tiles returns the number of tiles with an even or an odd index.
func (a axis) tiles(parity int) int { return ((a.count()+tile-1)/tile + 1 - parity) / 2 }

// span returns the references of the ith tile of a parity.
func (a axis) span(i, parity int) (from, to int) {
	from = (2*i + parity) * tile
	return from, min(from+tile, a.count())
}

// mirror maps a coordinate beyond n pixels back into them.
func mirror(i, n int) int {
	i %= 2 * n
	return min(i, 2*n-1-i)
}
