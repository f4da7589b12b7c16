package denoise

// lanes is the number of float32s in a vector.
const lanes = 8

// A vector holds the same quantity of several groups. With a group to each lane, the
// algebra needs no shuffles, and only half of a symmetric matrix is computed.
type vector = [lanes]float32

// offsets locate the top left pixel of one member of each of those groups.
type offsets = [lanes]uint32

// A table is a matrix with a column for each member, and its rows a pitch of entries apart.
type table = []vector

const (
	maxMembers = 32
	// pitch spreads a column over the cache's sets.
	pitch = maxMembers + 2
	// across is the number of columns that the kernels take at a time.
	across = 4
)

// kernels are the inner loops for one kind of processor. Those in assembly touch 8 pixels
// of each row of a patch, and do not check bounds.
type kernels struct {
	// entry is the number of vectors in an entry of a table, and of offsets for a member of
	// a batch. A batch so holds entry·lanes groups.
	entry int

	// score writes the keys of the blocks at starts, in any order, and returns the smallest. Their
	// numbers start at place. It lowers each element of least to the smallest of a 64th of them.
	// The blocks come in rows of entry neighbours. The distance is taken over half of the pixels,
	// like the white squares of a chessboard: in a denoised image the others add next to nothing.
	score func(dst []uint32, least *[blockSize]uint32, ref, planes []float32, starts []uint32,
		place uint32, side, depth, stride, area int) uint32
	// shortlist moves to the front some keys that include all up to limit, and returns their
	// number. That is a multiple of entry·lanes, as the length is.
	shortlist func(keys []uint32, limit uint32) int
	// smallest fills dst with the smallest of such a number of keys, in any order.
	// Both it and shortlist may write spill elements beyond the end.
	smallest func(dst, keys []uint32)

	// gather copies a batch out of plane into a table with a row for each pixel of a patch.
	gather func(dst table, plane []float32, side, stride int, batch []offsets)
	// centre cuts a table into parts of some rows each, and subtracts from each part that
	// share of its sum.
	centre func(x table, parts, rows, members int, share float32)
	// product sets dst to aᵀb + shift·a, which must be symmetric. The factors have terms rows:
	// a multiple of 4, and no fewer than members.
	product func(dst, a, b table, terms, members int, shift float32)
	// invert replaces a positive semidefinite matrix A with −(I + A/t)⁻¹, where t is cut plus
	// a share of A's trace.
	invert func(a, scratch table, members int, cut, share float32)
	// mix sets dst, row after row, to the first few columns of x·m, each row times its weight.
	mix func(dst []vector, x, m table, weights []vector, pixels, members int)
	// scatter adds to those few members' patches in plane the values that mix has written.
	scatter func(plane []float32, side, stride int, batch []offsets, src []vector)
}

// spill is the length of the widest register.
const spill = 2 * lanes

// kernelSets lists the sets that can run here, the fastest last.
var kernelSets = append([]*kernels{{
	entry: 1, score: scoreGo, shortlist: shortlistGo, smallest: smallestGo,
	gather: gatherGo, centre: centreGo, product: productGo, invert: invertGo, mix: mixGo, scatter: scatterGo,
}}, assemblySets()...)

// fastest returns the fastest set whose entry divides n.
func fastest(n int) *kernels {
	i := len(kernelSets) - 1
	for n%kernelSets[i].entry != 0 {
		i--
	}
	return kernelSets[i]
}
