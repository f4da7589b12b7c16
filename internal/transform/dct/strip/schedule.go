package strip

import (
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// batchLines is how many lines stay in a level-1 cache beside their tables.
const batchLines = 256

// A pass applies a kernel to a whole line, in groups of cells.
type pass[T simd.Float] struct {
	run     kernel[T]
	cells   []int32
	w       []T
	group   int // cells in a group
	factors int // values of w for a group
}

// schedule cuts passes over the given number of cells into steps, batch by batch.
// A batch takes a few cells through as many passes as it can without needing
// other cells, so that a long strip enters the level-1 cache two or three times,
// not once a pass.
func schedule[T simd.Float](passes []pass[T], cells, batchCells int) (steps []step[T]) {
	for done := 0; done < len(passes); {
		end, sets := done, newPartition(cells)
		for ; end < len(passes); end++ {
			joined := slices.Clone(sets)
			if joined.joinGroups(passes[end].cells, passes[end].group) > batchCells && end > done {
				break
			}
			sets = joined
		}
		batchOf, count := sets.pack(batchCells)
		batches := make([][]step[T], count)
		for ; done < end; done++ {
			for i, s := range passes[done].divide(batchOf, count) {
				if s.first, s.last = done == 0, done == len(passes)-1; len(s.slots) > 0 {
					batches[i] = append(batches[i], s)
				}
			}
		}
		steps = append(steps, slices.Concat(batches...)...)
	}
	return steps
}

// divide deals the groups of a pass out to the batches that hold their cells.
func (p pass[T]) divide(batchOf []int32, count int) []step[T] {
	steps, own := make([]step[T], count), make([]bool, count)
	share := len(p.cells)/p.group/count + 1
	for i := range steps {
		steps[i] = step[T]{run: p.run, slots: make([]int32, 0, share*p.group), w: make([]T, 0, share*p.factors)}
	}
	factors := cycle[T]{all: p.w}
	for group := range slices.Chunk(p.cells, p.group) {
		i := batchOf[group[0]]
		s, w := &steps[i], factors.next(p.factors)
		own[i] = own[i] || len(w) > 0 && &w[0] != &p.w[len(s.w)%len(p.w)]
		s.slots, s.w = append(s.slots, group...), append(s.w, w...)
	}
	for i := range steps {
		if !own[i] {
			steps[i].w = p.w // the factors come in the table's own order, so one copy serves all
		}
	}
	return steps
}

// A partition is a disjoint-set forest of cells. A root holds minus the size of
// its set, and every other cell holds its parent.
type partition []int32

func newPartition(cells int) partition { return slices.Repeat(partition{-1}, cells) }

func (p partition) root(cell int32) int32 {
	for p[cell] >= 0 {
		cell = p[cell]
	}
	return cell
}

// joinGroups unites the cells of each group, and returns the largest set that it met.
func (p partition) joinGroups(cells []int32, size int) (largest int) {
	for group := range slices.Chunk(cells, size) {
		a := p.root(group[0])
		for _, cell := range group[1:] {
			if b := p.root(cell); b != a {
				if p[b] < p[a] {
					a, b = b, a
				}
				p[a], p[b] = p[a]+p[b], a
			}
		}
		largest = max(largest, int(-p[a]))
	}
	return largest
}

// pack puts neighbouring sets into batches of at most limit cells.
func (p partition) pack(limit int) (batchOf []int32, count int) {
	batchOf = slices.Repeat([]int32{-1}, len(p))
	room := 0
	for cell := range batchOf {
		root := p.root(int32(cell))
		if batchOf[root] < 0 {
			size := int(-p[root])
			if size > room {
				count, room = count+1, limit
			}
			batchOf[root], room = int32(count-1), room-size
		}
		batchOf[cell] = batchOf[root]
	}
	return batchOf, count
}
