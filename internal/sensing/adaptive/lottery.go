package adaptive

import (
	"math"
	"slices"
)

// A lottery draws one list of rows. Each row has a ticket, which is its luck
// times the usual faintness of its frequency, and the rows with the least product of
// ticket and forecast faintness win. The chance lets the forecast learn where it is
// wrong, and leaves gaps that a prior can fill.
type lottery struct {
	*grid
	tickets []float32 // by slot; infinite where there is no row left
	best    []float32 // the least ticket of each cell and block

	counts  []int32
	entries []entry
}

// An entry is a row that may win, below a key that holds the bits of its product.
// Positive floats order as their bits do.
type entry uint64

func (e entry) bin() uint32 { return uint32(e >> 32 >> coarse) }

const (
	// luckBits is the size of a row's luck.
	luckBits = 8
	// Keys are counted in bins that ignore their last coarse bits.
	coarse = 19
	// spent is the key of a ticket that is gone.
	spent = 0x7F800000
)

// luck returns a number that looks random, but spreads its values evenly over any few
// neighbours in frequency or place. Gaps that lie apart are easier to fill than clumps.
// The factors are irrational shares of 2³².
func (s site) luck(offset uint32) uint32 {
	sum := uint32(s.u)*3242174889 + uint32(s.v)*2447445414 + uint32(s.x)*2654435769 + uint32(s.y)*1779033703
	return (offset + sum) >> (32 - luckBits)
}

func newLottery(g *grid, offset uint32) *lottery {
	l := &lottery{grid: g, best: make([]float32, g.cells*g.blocks), counts: make([]int32, spent>>coarse+1)}
	l.tickets = slices.Repeat([]float32{math.Float32frombits(spent)}, perCell*len(l.best))
	var luck [1 << luckBits]float32
	for i := range luck {
		luck[i] = float32(math.Pow((float64(i)+0.5)/float64(len(luck)), chance))
	}
	usual := g.powers(fall + caution)
	usual[0] = 0 // every block's mean comes first
	g.eachCell(func(i int, corner site) {
		tickets := l.tickets[i*perCell:][:perCell]
		for j := range tickets {
			if s := corner.step(j); g.row(s) >= 0 {
				tickets[j] = luck[s.luck(offset)] * usual[s.u+s.v]
			}
		}
		l.rank(i)
	})
	return l
}

// eachCell visits the cells of all blocks in the order of their arrays, with each one's
// lowest frequency.
func (g *grid) eachCell(visit func(i int, corner site)) {
	i := 0
	for cell := range g.cells {
		u, v := cell%g.across.cells*2, cell/g.across.cells*2
		for y := range g.down.blocks {
			for x := range g.across.blocks {
				visit(i, site{x, y, u, v})
				i++
			}
		}
	}
}

// step returns the j-th site of the cell whose corner is s.
func (s site) step(j int) site { return site{s.x, s.y, s.u + j&1, s.v + j>>1} }

func (l *lottery) rank(i int) {
	t := l.tickets[i*perCell:][:perCell]
	bits := math.Float32bits
	l.best[i] = math.Float32frombits(min(bits(t[0]), bits(t[1]), bits(t[2]), bits(t[3])))
}

// remove takes measured rows out of the draw.
func (l *lottery) remove(rows []int32) {
	for _, row := range rows {
		slot := l.slot(l.site(row))
		l.tickets[slot] = math.Float32frombits(spent)
		l.rank(slot / perCell)
	}
}

// draw returns the count best of the rows that are left, the best first.
func (l *lottery) draw(faintness []float32, count int) []int32 {
	// The count-th best of the cells' own best bounds the winners, so few rows are looked at.
	clear(l.counts)
	for i, ticket := range l.best {
		l.counts[math.Float32bits(ticket*faintness[i])>>coarse]++
	}
	l.enter(faintness, min((l.binOf(count)+1)<<coarse, spent))

	clear(l.counts)
	for _, e := range l.entries {
		l.counts[e.bin()]++
	}
	last := l.binOf(count)
	winners := slices.DeleteFunc(l.entries, func(e entry) bool { return e.bin() > last })
	slices.Sort(winners)
	rows := make([]int32, count)
	for i := range rows {
		rows[i] = int32(uint32(winners[i]))
	}
	return rows
}

// binOf returns the bin of the rank-th least key that was counted. With too few keys
// it returns the last bin.
func (l *lottery) binOf(rank int) (bin uint32) {
	for ; int(bin) < len(l.counts)-1 && rank > int(l.counts[bin]); bin++ {
		rank -= int(l.counts[bin])
	}
	return bin
}

// enter lists the rows whose keys are below the limit.
func (l *lottery) enter(faintness []float32, limit uint32) {
	l.entries = l.entries[:0]
	for cell := range l.cells {
		first, u, v := cell*l.blocks, cell%l.across.cells*2, cell/l.across.cells*2
		for b, faint := range faintness[first:][:l.blocks] {
			if math.Float32bits(l.best[first+b]*faint) >= limit {
				continue
			}
			corner := site{b % l.across.blocks, b / l.across.blocks, u, v}
			for j, ticket := range l.tickets[(first+b)*perCell:][:perCell] {
				if key := math.Float32bits(ticket * faint); key < limit {
					l.entries = append(l.entries, entry(key)<<32|entry(l.row(corner.step(j))))
				}
			}
		}
	}
}
