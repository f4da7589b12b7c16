package walsh

import (
	"cmp"
	"math/bits"
	"slices"
)

// The orders return the first m coefficients of a width×height transform. They
// are stated in the sequencies u across and v down: the numbers of times that a
// pattern changes sign along a row and along a column.

// Sequency orders by v, then by u.
func Sequency(width, height, m int) []int32 {
	g := newGrid(width, height)
	order := make([]int32, m)
	for k := range order {
		order[k] = g.at(k%width, k/width)
	}
	return order
}

// Zigzag orders by u + v, and then as JPEG does: by rising v where that sum is
// odd, and by rising u where it is even.
func Zigzag(width, height, m int) []int32 {
	g := newGrid(width, height)
	var order []int32
	for sum := 0; len(order) < m; sum++ {
		start := len(order)
		for v := max(0, sum-width+1); v <= min(sum, height-1); v++ {
			order = append(order, g.at(sum-v, v))
		}
		if sum%2 == 0 {
			slices.Reverse(order[start:])
		}
	}
	return order[:m:m]
}

// CakeCutting orders by (u + 1)(v + 1), the number of uniform pieces in a
// pattern, and then by the natural index.
func CakeCutting(width, height, m int) []int32 {
	pieces := Pieces(width, height)
	next := make([]int32, len(pieces)+2) // the place of the next pattern of so many pieces
	for _, count := range pieces {
		next[count+1]++
	}
	for count := 1; count < len(next); count++ {
		next[count] += next[count-1]
	}
	order := make([]int32, m)
	for k, count := range pieces {
		if place := next[count]; int(place) < m {
			order[place] = int32(k)
			next[count]++
		}
	}
	return order
}

// Pieces returns (u + 1)(v + 1) for every coefficient.
func Pieces(width, height int) []int32 {
	g := newGrid(width, height)
	pieces := make([]int32, width*height)
	for v := range height {
		for u := range width {
			pieces[g.at(u, v)] = int32((u + 1) * (v + 1))
		}
	}
	return pieces
}

// Means returns the coefficients that hold the mean of a tile: only 0 where both
// sides are powers of two.
func Means(width, height int) []int32 {
	g := newGrid(width, height)
	var means []int32
	for v := range bits.OnesCount(uint(height)) {
		for u := range bits.OnesCount(uint(width)) {
			means = append(means, g.at(u, v))
		}
	}
	return means
}

// A grid finds a coefficient by its sequencies.
type grid struct{ across, down []int32 }

func newGrid(width, height int) grid { return grid{bySequency(width), bySequency(height)} }

func (g grid) at(u, v int) int32 { return g.down[v]*int32(len(g.across)) + g.across[u] }

// bySequency sorts the functions of one side by their sign changes a pixel.
// Where a side has several segments, the place in this list stands for the
// sequency, and the longer segment wins a tie.
func bySequency(side int) []int32 {
	type function struct{ index, rate int }
	functions := make([]function, side)
	_, longest := segment(0, side)
	for i := range functions {
		start, length := segment(i, side)
		changes := uint(i - start)
		// The Gray code of a sequency, read backwards, is its natural index.
		natural := bits.Reverse(changes^changes>>1) >> (bits.UintSize - bits.TrailingZeros(uint(length)))
		functions[i] = function{start + int(natural), int(changes) * (longest / length)}
	}
	slices.SortStableFunc(functions, func(a, b function) int { return cmp.Compare(a.rate, b.rate) })
	indices := make([]int32, side)
	for i, f := range functions {
		indices[i] = int32(f.index)
	}
	return indices
}
