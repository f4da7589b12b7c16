package sensing

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing/seeded"
	"github.com/parnes-cs/parnes/internal/transform/walsh"
)

// An Order is a sequence of all Walsh patterns, spelled as in measure.Order.
type Order string

// The orders.
const (
	Natural     Order = "natural"
	Sequency    Order = "sequency"
	Zigzag      Order = "zigzag"
	CakeCutting Order = "cake-cutting"
	Random      Order = "random"
)

// walshRows returns the first m rows of s.Order, or of Zigzag if it has none.
func (s Setup) walshRows(m int, rng *seeded.Generator) []int32 {
	switch s.Order {
	case Natural:
		return firstRows(m)
	case Sequency:
		return walsh.Sequency(s.Width, s.Height, m)
	case CakeCutting:
		return walsh.CakeCutting(s.Width, s.Height, m)
	case Random:
		keys := uniformKeys(s.Pixels(), rng)
		for _, k := range walsh.Means(s.Width, s.Height) {
			keys[k] = 0 // no other row sees the mean
		}
		return byKey(keys, m)
	}
	return walsh.Zigzag(s.Width, s.Height, m)
}

func firstRows(m int) []int32 {
	rows := make([]int32, m)
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}

// byKey is smallest in the order of the keys. An instrument that stops early
// has then measured exactly the rows of a smaller m.
func byKey(keys []float32, m int) []int32 {
	rows := smallest(keys, m, nil)
	packed := make([]uint64, m)
	for i, row := range rows {
		packed[i] = uint64(math.Float32bits(keys[row]))<<32 | uint64(row)
	}
	slices.Sort(packed)
	for i, p := range packed {
		rows[i] = int32(p & math.MaxUint32)
	}
	return rows
}
