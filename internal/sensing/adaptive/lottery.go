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
	workers []entrants
}

// entrants are what one worker has found.
type entrants struct {
	counts  histogram
	entries []entry
}

// An entry is a row that may win, below a key that holds the bits of its product.
// Positive floats order as their bits do.
type entry uint64

func (e entry) bin() int { return int(e >> 32 >> coarse) }

// A histogram counts keys in bins that ignore their last coarse bits.
type histogram [spent>>coarse + 1]int32

const (
	coarse = 18
	// spent is the key of a ticket that is gone.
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
		team: team, workers: make([]entrants, team.Workers()),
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

// draw returns the count best of the rows that are left, the best first.
func (l *lottery) draw(faintness []float32, count int) []int32 {
	// The count-th best of the cells' own best bounds the winners, so few rows are looked at.
	each := l.cells * l.lanes
	l.team.Do(l.groups, func(worker, group int) {
		counts, faintness := &l.workers[worker].counts, faintness[group*each:][:each]
		for i, ticket := range l.best[group*each:][:each] {
			counts[math.Float32bits(ticket*faintness[i])>>coarse]++
		}
	})
	limit := uint32(min(len(l.ranks(count))<<coarse, spent))
	l.team.Do(l.groups, func(worker, group int) { l.enter(&l.workers[worker], group, faintness, limit) })

	// The winners are sorted into their bins, and then within them.
	next := l.ranks(count)
	winners := make([]entry, next[len(next)-1])
	for i := range l.workers {
		w := &l.workers[i]
		for _, e := range w.entries {
			if bin := e.bin(); bin < len(next) {
				next[bin]--
				winners[next[bin]] = e
			}
		}
		w.entries = w.entries[:0]
	}
	next = append(slices.Compact(next), len(winners))
	l.team.Do(len(next)-1, func(_, i int) { slices.Sort(winners[next[i]:next[i+1]]) })
	rows := make([]int32, count)
	for i := range rows {
		rows[i] = int32(uint32(winners[i]))
	}
	return rows
}

// ranks returns the number of keys that the workers have counted up to the end of each bin, as
// far as the first bin that makes it count. It clears their counts.
func (l *lottery) ranks(count int) (ends []int) {
	for bin, total := 0, 0; total < count && bin < len(histogram{}); bin++ {
		for i := range l.workers {
			total += int(l.workers[i].counts[bin])
		}
		ends = append(ends, total)
	}
	for i := range l.workers {
		clear(l.workers[i].counts[:])
	}
	return ends
}

// enter lists and counts a group's rows whose keys are below the limit.
func (l *lottery) enter(w *entrants, group int, faintness []float32, limit uint32) {
	l.eachCell(group, func(first, u, v int) {
		best := l.best[first:][:l.lanes]
		for b, faint := range faintness[first:][:len(best)] {
			if math.Float32bits(best[b]*faint) >= limit {
				continue
			}
			for j, ticket := range l.tickets[(first+b)*perCell:][:perCell] {
				if key := math.Float32bits(ticket * faint); key < limit {
					w.entries = append(w.entries, entry(key)<<32|entry(l.row(l.siteIn(group*l.lanes+b, u+j&1, v+j>>1))))
					w.counts[key>>coarse]++
				}
			}
		}
	})
}
