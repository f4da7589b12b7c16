package sensing

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// An Order is a sequence of all patterns of a kind, spelled as in measure.Order.
type Order string

// The orders of Walsh patterns. Others may have the first and the last.
const (
	Natural     Order = "natural"
	Sequency    Order = "sequency"
	Zigzag      Order = "zigzag"
	CakeCutting Order = "cake-cutting"
	Random      Order = "random"
)

// Rows are chosen by giving each a key and taking the m smallest.

// uniformKeys makes every row equally likely.
func uniformKeys(n int, rng *seeded.Generator) []float32 {
	keys := make([]float32, n)
	for i := range keys {
		keys[i] = float32(rng.Uniform())
	}
	return keys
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
