package dct

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// A fold computes a long DCT-II as short DFTs on a matrix of height h and width w.
//
// Write the vector into the rows, every other one from right to left. Take the
// real DFT down each column c, giving Y[k][c] for k up to h/2. Along each row k,
// multiply by Root((2c+1)k, 4n), conjugate the even columns, and take the inverse
// DFT in Makhoul's order. Element j of the result, over Root(j, 4w), has
// X[jh+k] as its real part and X[n−jh−k] as its imaginary part.
type fold[T simd.Float] struct {
	width, height int
	team          *par.Team
	columns, rows lineTransform[T]
	signal, half  columnSlots // of the column programs
	spectrum      rowSlots    // of the row programs

	re, im  []T // Y[k] and minus its imaginary part, a row for each k
	stride  int
	mirrors []T // the factors Root((2c+1)k, 4n), a cell for each strip of rows and each c

	// The vector being read or written, and the tasks that do it.
	x                                                        []T
	columnsForward, rowsForward, rowsInverse, columnsInverse func(worker, i int)
}

// columnSlots splits the slots of a column by the rows that they come from or go
// to: even and odd rows of the signal, or real and imaginary rows of Y.
type columnSlots struct{ forward, inverse [2][]int32 }

// rowSlots holds the slots of a row in the orders that the row programs lack.
type rowSlots struct {
	evenOdd                  columnSlots // even and odd columns of Y
	forwardBack, inverseBack []int32     // elements j from last to first
}

func newFold[T simd.Float](width, height int, team *par.Team) *fold[T] {
	f := &fold[T]{width: width, height: height, team: team}
	lanes := strip.Lanes[T]()
	f.columns = realTransform(height, strip.NewWideBuilder[T], func(int) complex128 { return 1 })
	f.columns.byPanels(width, f.columns.forward.RealLines(), team)
	f.rows = foldRows[T](width, width*height)
	f.rows.byPanels(height/2, lanes, team)

	f.signal = columnSlots{alternate(f.columns.forward.In), alternate(f.columns.inverse.Out)}
	f.half = columnSlots{halves(f.columns.forward.Out), halves(f.columns.inverse.In)}
	f.spectrum = rowSlots{
		columnSlots{alternate(f.rows.forward.In), alternate(f.rows.inverse.Out)},
		backwards(f.rows.forward.Out), backwards(f.rows.inverse.In),
	}
	f.stride = ((width+2*lanes-1)/(2*lanes) | 1) * 2 * lanes // an odd number of cache lines
	f.re, f.im = strip.Aligned[T]((height/2+1)*f.stride), strip.Aligned[T]((height/2+1)*f.stride)
	f.mirrors = foldMirrors[T](width, height)
	f.columnsForward, f.rowsForward = f.analyseColumns, f.analyseRows
	f.rowsInverse, f.columnsInverse = f.synthesiseRows, f.synthesiseColumns
	return f
}

func alternate(slots []int32) (evenOdd [2][]int32) {
	for i, slot := range slots {
		evenOdd[i%2] = append(evenOdd[i%2], slot)
	}
	return evenOdd
}

// halves returns the slots of the real parts, from k = 0, and of the imaginary
// parts, from k = 1.
func halves(slots []int32) [2][]int32 {
	middle := len(slots)/2 + 1
	return [2][]int32{slots[:middle], backwards(slots[middle:])}
}

func backwards(slots []int32) []int32 {
	slots = slices.Clone(slots)
	slices.Reverse(slots)
	return slots
}

func (f *fold[T]) forward(dst, src []T) {
	f.x = src
	f.team.Do(f.columns.pieces(), f.columnsForward)
	f.x = dst
	f.team.Do(f.rows.pieces(), f.rowsForward)
	f.x = nil
	dst[0] *= math.Sqrt2 / 2
}

func (f *fold[T]) inverse(dst, src []T) {
	f.x = src
	f.team.Do(f.rows.pieces(), f.rowsInverse)
	f.x = dst
	f.team.Do(f.columns.pieces(), f.columnsInverse)
	f.x = nil
}

func (f *fold[T]) analyseColumns(worker, i int) {
	p := f.columns.piece(worker, i)
	p.Both.LoadColumns(f.signal.forward[0], f.x[p.first:], 2*f.width, p.count)
	p.Both.LoadMirrored(f.signal.forward[1], f.x[2*f.width-p.first-p.count:], 2*f.width, p.count)
	p.run(f.columns.forward)
	p.Both.StoreColumns(f.half.forward[0], f.re[p.first:], f.stride, p.count)
	p.Both.StoreColumns(f.half.forward[1], f.im[f.stride+p.first:], f.stride, p.count)
}

func (f *fold[T]) synthesiseColumns(worker, i int) {
	p := f.columns.piece(worker, i)
	p.Both.LoadColumns(f.half.inverse[0], f.re[p.first:], f.stride, p.count)
	p.Both.LoadColumns(f.half.inverse[1], f.im[f.stride+p.first:], f.stride, p.count)
	p.run(f.columns.inverse)
	p.Both.StoreColumns(f.signal.inverse[0], f.x[p.first:], 2*f.width, p.count)
	p.Both.StoreMirrored(f.signal.inverse[1], f.x[2*f.width-p.first-p.count:], 2*f.width, p.count)
}
