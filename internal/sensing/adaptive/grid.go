package adaptive

import (
	"math"
	"math/bits"
	"slices"

	"github.com/parnes-cs/parnes/internal/transform/walsh"
)

// An axis relates the places along one side of the image to blocks and frequencies. A
// frequency is counted in the steps of a whole block, so a shorter block skips some.
type axis struct {
	blocks, cells    int
	block, frequency []int32 // by place
	places           []int32 // by block, then frequency; −1 where there is none
}

func (l Layout) axis(length int) axis {
	edges := l.edges(length)
	a := axis{blocks: len(edges) - 1, cells: (edges[1] + 1) / 2}
	a.block, a.frequency = make([]int32, length), make([]int32, length)
	a.places = slices.Repeat([]int32{-1}, a.blocks*2*a.cells)
	var order []int32
	for b, start := range edges[:a.blocks] {
		side := edges[b+1] - start
		if l.Walsh && len(order) != side {
			order = walsh.Sequency(side, 1, side)
		}
		for k := range side {
			place, frequency := start+k, k*edges[1]/side
			if l.Walsh {
				place = start + int(order[k])
			}
			a.block[place], a.frequency[place] = int32(b), int32(frequency)
			a.places[b*2*a.cells+frequency] = int32(place)
		}
	}
	return a
}

// A grid groups each block's rows into cells of 2×2 frequencies, which share a forecast.
// Arrays run over groups of blocks, within a group over cells, and within a cell over the
// group's blocks. So one vector operation serves many blocks, and a group stays in cache.
type grid struct {
	across, down  axis
	width         int32
	blocks, cells int
	// A group has lanes blocks, which is 1<<shift. The last is filled up with absent ones.
	groups, lanes int
	shift         uint
	corners       []struct{ x, y int32 } // of each block, counted in blocks
}

// mostLanes makes a vector operation long enough to be worth its call.
const mostLanes = 128

// perCell is the most rows in a cell of a block.
const perCell = 4

func (l Layout) grid() *grid {
	g := &grid{across: l.axis(l.Width), down: l.axis(l.Height), width: int32(l.Width)}
	g.blocks, g.cells = g.across.blocks*g.down.blocks, g.across.cells*g.down.cells
	g.shift = uint(bits.Len(uint(min(g.blocks, mostLanes) - 1)))
	g.lanes = 1 << g.shift
	g.groups = (g.blocks + g.lanes - 1) / g.lanes
	g.corners = make([]struct{ x, y int32 }, g.groups*g.lanes)
	for b := range g.blocks {
		g.corners[b].x, g.corners[b].y = int32(b%g.across.blocks), int32(b/g.across.blocks)
	}
	return g
}

// size returns the length of an array with an entry for each cell and block.
func (g *grid) size() int { return g.groups * g.cells * g.lanes }

// index returns the place of a cell and block in such an array.
func (g *grid) index(cell, block int) int {
	return (block>>(g.shift&63)*g.cells+cell)<<(g.shift&63) + block&(g.lanes-1)
}

// eachCell visits a group's cells, with the index of each one's first block and its lowest frequency.
func (g *grid) eachCell(group int, visit func(first, u, v int)) {
	for cell := range g.cells {
		visit(g.index(cell, group*g.lanes), cell%g.across.cells*2, cell/g.across.cells*2)
	}
}

// A site is a row's block (x, y) and frequency (u, v).
type site struct{ x, y, u, v int }

func (g *grid) site(row int32) site {
	x, y := row%g.width, row/g.width
	return site{int(g.across.block[x]), int(g.down.block[y]), int(g.across.frequency[x]), int(g.down.frequency[y])}
}

func (g *grid) siteIn(block, u, v int) site {
	return site{int(g.corners[block].x), int(g.corners[block].y), u, v}
}

// row returns the row at a site, or −1.
func (g *grid) row(s site) int32 {
	x, y := g.across.places[s.x*2*g.across.cells+s.u], g.down.places[s.y*2*g.down.cells+s.v]
	if x|y < 0 {
		return -1
	}
	return y*g.width + x
}

func (g *grid) cell(s site) int  { return s.v>>1*g.across.cells + s.u>>1 }
func (g *grid) block(s site) int { return s.y*g.across.blocks + s.x }

// slot returns a site's place in an array with perCell entries for each cell and block.
func (g *grid) slot(s site) int { return g.index(g.cell(s), g.block(s))*perCell + s.v&1*2 + s.u&1 }

// siteOf undoes slot.
func (g *grid) siteOf(slot int) site {
	i, cells, across := slot/perCell, uint32(g.cells), uint32(g.across.cells)
	line := uint32(i >> (g.shift & 63))
	block, cell := int(line/cells)*g.lanes+i&(g.lanes-1), line%cells
	return g.siteIn(block, int(cell%across)*2+slot&1, int(cell/across)*2+slot>>1&1)
}

// powers returns (u + v + 1)^exponent by u + v.
func (g *grid) powers(exponent float64) []float32 {
	table := make([]float32, 2*(g.across.cells+g.down.cells))
	for i := range table {
		table[i] = float32(math.Pow(float64(i+1), exponent))
	}
	return table
}
