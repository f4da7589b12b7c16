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
	return tiles.NewPlan(l.edges(l.Width), l.edges(l.Height), func(r tiles.Run) tiles.Transform[T] {
		if l.Walsh {
			return walsh.Tiles[T]{Width: r.Width, Height: r.Height}
		}
		return dct.NewTiles[T](r.Width, r.Height, r.Tiles)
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
