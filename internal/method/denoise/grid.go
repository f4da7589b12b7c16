package denoise

// An axis lays reference patches and their search windows along one direction
// of the image, and cuts it into tiles, which are the pieces of work.
type axis struct {
	size   int // pixels, after a tiny image is extended
	last   int // where the last patch starts
	window int // candidates in a search
	// tile spans one and a half windows, a padded patch and the way that two windows may
	// move: the reach of two groups when an edge pushes one window aside. So tiles that
	// are two apart share no memory.
	tile int
}

func newAxis(pixels, window int, s Shape) axis {
	size := max(pixels, lanes+s.Side-1)
	last := size - s.Side
	return axis{size, last, min(window, (last+1)/lanes*lanes), window*3/2 + lanes + 2*s.Reach}
}

// follow returns where a window starts that is as near to centred on a match as reach
// allows, from its start at home.
func (a axis) follow(match, home, reach int) int {
	return min(max(match-a.window/2, home-reach, 0), home+reach, a.last+1-a.window)
}

// A comb is a row of references: one at each step, moved back by a phase below the step.
type comb struct{ step, phase int }

// reference returns where reference i and its search window start.
func (a axis) reference(c comb, i int) (at, window int) {
	at = min(max(i*c.step-c.phase, 0), a.last)
	// A window has no middle candidate, so neighbours lean opposite ways.
	return at, min(max(at-a.window/2+i%2, 0), a.last+1-a.window)
}

func (a axis) tiles() int { return a.last/a.tile + 1 }

// span returns the references in a tile. The first and the last of all lie at the edges.
func (a axis) span(c comb, tile int) (from, to int) {
	before := func(pixel int) int { return (pixel + c.phase + c.step - 1) / c.step }
	if tile > 0 {
		from = before(tile * a.tile)
	}
	if tile == a.tiles()-1 {
		return from, before(a.last) + 1
	}
	return from, before((tile + 1) * a.tile)
}

// mirror maps a coordinate beyond n pixels back into them.
func mirror(i, n int) int {
	i %= 2 * n
	return min(i, 2*n-1-i)
}
