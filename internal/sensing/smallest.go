package sensing

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// digit is the number of bits that one counting pass settles.
const digit = 11

// A keyRun is one core's part of the keys.
type keyRun struct {
	keys   []float32
	first  int // the index of keys[0]
	counts [1 << digit]int32
	below  int // keys known to be under the cut
	ties   int // keys equal to the cut that are taken
	rows   []int32
}

// smallest returns, in ascending order, the indices of the m smallest keys.
// Keys are not negative; among equal keys the lower index wins.
//
// Such floats order as their bits do, so three counting passes find the m-th
// smallest without sorting or a copy.
func smallest(keys []float32, m int, team *par.Team) []int32 {
	runs := make([]keyRun, team.Workers())
	for i := range runs {
		lo, hi := i*len(keys)/len(runs), (i+1)*len(keys)/len(runs)
		runs[i].keys, runs[i].first = keys[lo:hi], lo
	}
	var cut uint32 // the leading bits of the m-th smallest key
	ties := m      // how many keys with those leading bits are wanted
	for shift := 2 * digit; shift >= 0; shift -= digit {
		team.Do(len(runs), func(_, i int) { runs[i].count(cut, shift) })
		d, left := nextDigit(runs, ties)
		cut, ties = cut<<digit|d, left
	}

	rows := huge.Make[int32](m)
	rest := rows
	for i := range runs {
		r := &runs[i]
		r.ties = min(ties, int(r.counts[cut%(1<<digit)]))
		r.rows, rest, ties = rest[:r.below+r.ties], rest[r.below+r.ties:], ties-r.ties
	}
	team.Do(len(runs), func(_, i int) { runs[i].collect(cut) })
	return rows
}

// count tallies the digit at shift of the keys whose higher bits are prefix.
func (r *keyRun) count(prefix uint32, shift int) {
	clear(r.counts[:])
	for _, key := range r.keys {
		if leading := math.Float32bits(key) >> shift; leading>>digit == prefix {
			r.counts[leading%(1<<digit)]++
		}
	}
}

// nextDigit returns the digit of the rank-th smallest key that was counted, and
// its rank among those with that digit.
func nextDigit(runs []keyRun, rank int) (d uint32, left int) {
	for ; ; d++ {
		total := 0
		for i := range runs {
			total += int(runs[i].counts[d])
		}
		if total >= rank {
			return d, rank
		}
		rank -= total
		for i := range runs {
			runs[i].below += int(runs[i].counts[d])
		}
	}
}

// collect writes every index, and keeps it by moving on. A branch would be mispredicted often.
func (r *keyRun) collect(cut uint32) {
	taken, ties := 0, r.ties
	for i := 0; taken < len(r.rows); i++ {
		b := math.Float32bits(r.keys[i])
		r.rows[taken] = int32(r.first + i)
		if taken += int((b - cut) >> 31); b == cut && ties > 0 {
			taken, ties = taken+1, ties-1
		}
	}
}
