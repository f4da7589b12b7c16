// Package adaptive chooses patterns in rounds, each from the readings before it.
//
// A pattern is one basis function of one block of the image. A block that has shown
// strong readings at some frequency probably has more at the frequencies next to it,
// and those are measured first. Nothing here ever sees an image.
package adaptive

import (
	"fmt"
	"image"
	"math"
	"math/bits"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct"
	"github.com/parnes-cs/parnes/internal/transform/tiles"
	"github.com/parnes-cs/parnes/internal/transform/walsh"
)

// The least and the greatest side of a block.
const (
	minSide = 4
	maxSide = 64
)

// A Layout is an image cut into blocks. Row y·Width + x of its matrix is the basis
// function that has the place of pixel (x, y) in the transform of that pixel's block.
type Layout struct {
	Width, Height int
	// Side is that of the blocks. Those at the right and bottom edges may be smaller.
	Side int
	// Walsh chooses Walsh–Hadamard functions in place of cosines.
	Walsh bool
}

// CheckSide reports a side that the blocks cannot have.
func (l Layout) CheckSide() error {
	switch {
	case l.Side < minSide || l.Side > maxSide:
		return fmt.Errorf("adaptive blocks cannot have a side of %d pixels; use %d to %d", l.Side, minSide, maxSide)
	case l.Walsh && l.Side&(l.Side-1) != 0:
		return fmt.Errorf("the side of Walsh blocks is %d; use a power of two, such as 8 or 16", l.Side)
	}
	return nil
}

// NewTransform returns the layout's orthonormal transform.
func NewTransform[T simd.Float](l Layout, team *par.Team) *tiles.Plan[T] {
	return tiles.NewPlan(l.edges(l.Width), l.edges(l.Height), func(width, height int) tiles.Transform[T] {
		if l.Walsh {
			return walsh.NewPlan[T](width, height, nil)
		}
		return dct.NewPlan2D[T](width, height, nil)
	}, team)
}

// edges cuts a side of the image into blocks.
func (l Layout) edges(length int) []int {
	edges := []int{0}
	for at := 0; at < length; {
		_, at = l.span(at, length)
		edges = append(edges, at)
	}
	return edges
}

// span returns the block around a place along a side of the image. Walsh blocks cut what
// is left at the edge into falling powers of two.
func (l Layout) span(place, length int) (from, to int) {
	for to = place - place%l.Side; to <= place; {
		step := min(l.Side, length-to)
		if l.Walsh {
			step = 1 << (bits.Len(uint(step)) - 1)
		}
		from, to = to, to+step
	}
	return from, to
}

// Block returns the pixels that a row's pattern covers.
func (l Layout) Block(row int32) (block image.Rectangle) {
	block.Min.X, block.Max.X = l.span(int(row)%l.Width, l.Width)
	block.Min.Y, block.Max.Y = l.span(int(row)/l.Width, l.Height)
	return block
}

// Mean returns the row of the uniform pattern on a row's block.
func (l Layout) Mean(row int32) int32 {
	corner := l.Block(row).Min
	return int32(corner.Y*l.Width + corner.X)
}

// Norm returns the norm of a row's pattern, when that swings between −1 and 1.
func (l Layout) Norm(row int32) float64 {
	block := l.Block(row)
	squares := float64(block.Dx() * block.Dy())
	if !l.Walsh && int(row)%l.Width > block.Min.X {
		squares /= 2
	}
	if !l.Walsh && int(row)/l.Width > block.Min.Y {
		squares /= 2
	}
	return math.Sqrt(squares)
}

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
// Arrays run over cells, and within a cell over blocks, so that one vector operation
// serves all blocks.
type grid struct {
	across, down  axis
	width         int32
	blocks, cells int
}

// perCell is the most rows in a cell of a block.
const perCell = 4

func (l Layout) grid() *grid {
	g := &grid{across: l.axis(l.Width), down: l.axis(l.Height), width: int32(l.Width)}
	g.blocks, g.cells = g.across.blocks*g.down.blocks, g.across.cells*g.down.cells
	return g
}

// A site is a row's block (x, y) and frequency (u, v).
type site struct{ x, y, u, v int }

func (g *grid) site(row int32) site {
	x, y := row%g.width, row/g.width
	return site{int(g.across.block[x]), int(g.down.block[y]), int(g.across.frequency[x]), int(g.down.frequency[y])}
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
func (g *grid) slot(s site) int { return (g.cell(s)*g.blocks+g.block(s))*perCell + s.v&1*2 + s.u&1 }

// powers returns (u + v + 1)^exponent by u + v.
func (g *grid) powers(exponent float64) []float32 {
	table := make([]float32, 2*(g.across.cells+g.down.cells))
	for i := range table {
		table[i] = float32(math.Pow(float64(i+1), exponent))
	}
	return table
}
