package adaptive

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// A lottery draws one list of rows. Each row has a ticket, which is its luck times the usual
// faintness of its frequency, and the rows with the least product of ticket and forecast
// faintness win. The chance lets the forecast learn where it is wrong, and leaves gaps that a
// prior can fill.
type lottery struct {
	*grid
	tickets []float32 // by slot; infinite where there is no row left
	best    []float32 // the least ticket of each cell and block

	team    *par.Team
	entries [][]entry // for each group
	scratch [][]entry // for each worker
	counts  []int32
}

// An entry is a slot that may win, below its key.
type entry uint64

const slotBits = 40

// keyOf returns the leading bits of a product. Positive floats order as their bits do.
func keyOf(product float32) uint32 { return math.Float32bits(product) >> ignoredBits }

const (
	// ignoredBits leaves 512 keys to an octave: few enough to sort by counting.
	ignoredBits = 14
	// spent holds the bits of a ticket that is gone.
	spent = 0x7F800000
	// luckBits is the size of a row's luck.
	luckBits = 8
)

// luck returns a number that looks random, but spreads its values evenly over any few
// neighbours in frequency or place. Gaps that lie apart are easier to fill than clumps.
// The factors are irrational shares of 2³².
func (s site) luck(offset uint32) uint32 {
	sum := uint32(s.u)*3242174889 + uint32(s.v)*2447445414 + uint32(s.x)*2654435769 + uint32(s.y)*1779033703
	return (offset + sum) >> (32 - luckBits)
}

func newLottery(g *grid, offset uint32, team *par.Team) *lottery {
	l := &lottery{
		grid: g, tickets: huge.Make[float32](perCell * g.size()), best: huge.Make[float32](g.size()),
		team: team, entries: make([][]entry, g.groups),
	}
	for range team.Workers() {
		l.scratch = append(l.scratch, make([]entry, perCell*g.cells*g.lanes+1))
	}
	var luck [1 << luckBits]float32
	for i := range luck {
		luck[i] = float32(math.Pow((float64(i)+0.5)/float64(len(luck)), chance))
	}
	usual := g.powers(fall + caution)
	usual[0] = 1e-30 // the blocks' means come first, and from all over the image
	team.Do(g.groups, func(_, group int) {
		g.eachCell(group, func(first, u, v int) {
			for b := range g.lanes {
				block, tickets := group*g.lanes+b, l.tickets[(first+b)*perCell:][:perCell]
				for j := range tickets {
					tickets[j] = math.Float32frombits(spent)
					if s := g.siteIn(block, u+j&1, v+j>>1); block < g.blocks && g.row(s) >= 0 {
						tickets[j] = luck[s.luck(offset)] * usual[s.u+s.v]
					}
				}
				l.rank(first + b)
			}
		})
	})
	return l
}

func (l *lottery) rank(i int) {
	t := l.tickets[i*perCell:][:perCell]
	bits := math.Float32bits
	l.best[i] = math.Float32frombits(min(bits(t[0]), bits(t[1]), bits(t[2]), bits(t[3])))
}

// remove takes a measured row out of the draw.
func (l *lottery) remove(slot int) {
	l.tickets[slot] = math.Float32frombits(spent)
	l.rank(slot / perCell)
}

// draw returns the count best of the rows that are left, the best first. Equal keys go by their slots.
func (l *lottery) draw(faintness []float32, count int) []int32 {
	limit := l.guessLimit(faintness, count)
	if l.enter(faintness, limit) < count {
		limit = spent >> ignoredBits
		l.enter(faintness, limit)
	}
	// Counting down from the limit, only the keys that occur need a place.
	l.counts = l.counts[:0]
	for _, entries := range l.entries {
		for _, e := range entries {
			below := int(limit - uint32(e>>slotBits))
			if below >= len(l.counts) {
				l.counts = append(l.counts, make([]int32, below+1-len(l.counts))...)
			}
			l.counts[below]++
		}
	}
	var before int32
	for below, n := range slices.Backward(l.counts) {
		l.counts[below], before = before, before+n
	}
	rows := make([]int32, count)
	for _, entries := range l.entries {
		for _, e := range entries {
			next := &l.counts[limit-uint32(e>>slotBits)]
			if int(*next) < count {
				rows[*next] = l.row(l.siteOf(int(e & (1<<slotBits - 1))))
			}
			*next++
		}
	}
	return rows
}

// guessLimit returns a key that a few more than count rows are likely to be below, from a sample.
// It only saves time, and does not affect the draw.
func (l *lottery) guessLimit(faintness []float32, count int) uint32 {
	const stride, coarser = 23, 4
	var counts [spent>>ignoredBits>>coarser + 1]int32
	for slot := 0; slot < len(l.tickets); slot += stride {
		counts[keyOf(l.tickets[slot]*faintness[slot/perCell])>>coarser]++
	}
	share := float64(count) / stride
	wanted, bin := int32(1.05*share+3*math.Sqrt(share)+4), 0
	for ; bin < len(counts)-1 && wanted > 0; bin++ {
		wanted -= counts[bin]
	}
	return uint32(bin) << coarser
}

// enter lists the slots whose keys are below the limit, and returns their number.
func (l *lottery) enter(faintness []float32, limit uint32) (count int) {
	each := l.cells * l.lanes
	l.team.Do(l.groups, func(worker, group int) {
		first, found, n := group*each, l.scratch[worker], 0
		best := l.best[first:][:each]
		for i, faint := range faintness[first:][:len(best)] {
			if keyOf(best[i]*faint) >= limit {
				continue
			}
			slot := (first + i) * perCell
			for j, ticket := range (*[perCell]float32)(l.tickets[slot:]) {
				key := keyOf(ticket * faint)
				found[n] = entry(key)<<slotBits | entry(slot+j)
				n += int((key - limit) >> 31) // a branch would be mispredicted
			}
		}
		l.entries[group] = append(l.entries[group][:0], found[:n]...)
	})
	for _, entries := range l.entries {
		count += len(entries)
	}
	return count
}
