package sensing

import "math"

// smallest returns, in ascending order, the indices of the m smallest keys.
// Keys are not negative; among equal keys the lower index wins.
//
// Such floats order as their bits do, so three counting passes find the m-th
// smallest without sorting or a copy.
func smallest(keys []float32, m int) []int32 {
	const digit = 11
	var cut uint32 // the leading bits of the m-th smallest key
	ties := m      // how many keys with those leading bits are wanted
	for shift := 2 * digit; shift >= 0; shift -= digit {
		var counts [1 << digit]int32
		for _, key := range keys {
			if leading := math.Float32bits(key) >> shift; leading>>digit == cut {
				counts[leading%(1<<digit)]++
			}
		}
		d := uint32(0)
		for ; int(counts[d]) < ties; d++ {
			ties -= int(counts[d])
		}
		cut = cut<<digit | d
	}

	rows := make([]int32, 0, m)
	for i, key := range keys {
		switch b := math.Float32bits(key); {
		case b < cut:
			rows = append(rows, int32(i))
		case b == cut && ties > 0:
			rows = append(rows, int32(i))
			ties--
		}
	}
	return rows
}
