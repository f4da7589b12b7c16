package dct

import (
	"math/bits"

	"github.com/parnes-cs/parnes/internal/transform/dct/strip"
)

// A rootTable gives the n roots of unity for one product each, which is many
// times cheaper than a sine and a cosine.
type rootTable struct {
	coarse, fine []complex128
	shift        uint
}

func newRootTable(n int) *rootTable {
	t := &rootTable{shift: uint(bits.Len(uint(n))) / 2}
	for k := range 1 << t.shift {
		t.fine = append(t.fine, strip.Root(k, n))
	}
	for k := 0; k < n; k += len(t.fine) {
		t.coarse = append(t.coarse, strip.Root(k, n))
	}
	return t
}

// at returns Root(k, n), for k from 0 to n−1.
func (t *rootTable) at(k int) complex128 { return t.coarse[k>>t.shift] * t.fine[k&(len(t.fine)-1)] }
