package adaptive

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// Rounds returns the number of readings after each round, up to one for every pixel.
// They do not depend on a budget, so a scan can stop or go on at any point. No two
// whole rounds in a row have the same size, so the readings of the wrong one do not fit.
func (l Layout) Rounds() []int {
	n := l.Width * l.Height
	blocks := (len(l.edges(l.Width)) - 1) * (len(l.edges(l.Height)) - 1)
	first := min(max(min(int(start*float64(n)), mostFirst*blocks), leastFirst*blocks), n)
	ends := []int{first}
	for total, size := first, 0; total < n; {
		if size = max(size+1, int(growth*float64(total))); size == first {
			size++
		}
		total += min(size, n-total)
		ends = append(ends, total)
	}
	return ends
}

// A Planner chooses lists of rows for planes that show one scene. Its choices depend
// on the layout, the seed and the readings that it has been given, in their order.
type Planner struct {
	forecast  *forecast
	lotteries []*lottery
	faintness []float32
	sorted    []reading
}

// NewPlanner returns a planner for that many lists, the first of which is drawn as for
// the given plane of an image.
func NewPlanner(l Layout, seed uint64, plane, lists int, team *par.Team) *Planner {
	g := l.grid()
	p := &Planner{forecast: newForecast(g, team), faintness: slices.Repeat([]float32{1}, g.size())}
	offset := uint32(seeded.New(seed, seeded.Rows.Of(plane)).Uint64())
	for range lists {
		p.lotteries = append(p.lotteries, newLottery(g, offset, team))
		offset += math.MaxUint32 / uint32(lists) // a row that one list leaves out is lucky in another
	}
	return p
}

// Record takes in rows of a list, with the readings of each plane that they measured.
func (p *Planner) Record(list int, rows []int32, planes [][]float64) {
	f, l := p.forecast, p.lotteries[list]
	f.setScale(planes)
	// A reading spills into the blocks around it. Stripes that are two apart share no memory.
	ends, stripe := p.sortByGroup(rows, planes), 2*(f.across.blocks/f.lanes+1)
	stripes := (f.groups + stripe - 1) / stripe
	for odd := range 2 {
		f.team.Do((stripes+1-odd)/2, func(_, i int) {
			first := (2*i + odd) * stripe
			for _, r := range p.sorted[ends[first]:ends[min(first+stripe, f.groups)]] {
				s := f.site(r.row)
				f.add(s, r.size)
				l.remove(f.slot(s))
			}
		})
	}
}

// A reading is a row, with the scaled sum of its planes' sizes.
type reading struct {
	row  int32
	size float32
}

// sortByGroup sets sorted to the readings by their groups of blocks, so that recording them stays in
// cache. It returns 0, and where each group ends.
func (p *Planner) sortByGroup(rows []int32, planes [][]float64) (ends []int) {
	f := p.forecast
	group := func(row int32) int { return f.block(f.site(row)) >> (f.shift & 63) }
	next := make([]int, f.groups+1)
	for _, row := range rows {
		next[group(row)+1]++
	}
	for g := range f.groups {
		next[g+1] += next[g]
	}
	p.sorted, ends = slices.Grow(p.sorted[:0], len(rows))[:len(rows)], slices.Clone(next)
	for i, row := range rows {
		var size float64
		for _, y := range planes {
			size += math.Abs(y[i])
		}
		at := &next[group(row)]
		p.sorted[*at] = reading{row, f.scaled(size)}
		*at++
	}
	return ends
}

// Next returns count new rows for each list, the most promising first, so that a smaller
// count gives the start of the same rows. That many must be left.
func (p *Planner) Next(count int) [][]int32 {
	if p.forecast.scale > 0 {
		p.forecast.faintness(p.faintness)
	}
	lists := make([][]int32, len(p.lotteries))
	for i, l := range p.lotteries {
		lists[i] = l.draw(p.faintness, count)
	}
	return lists
}

// NextRound returns the rows that follow those of a scan so far, up to limit of them. All
// planes have read the same rows, and at least one is left.
func NextRound(l Layout, seed uint64, rows []int32, planes [][]float64, limit int) []int32 {
	p, done, rounds := NewPlanner(l, seed, 0, 1, nil), 0, l.Rounds()
	for done < len(rows) {
		end, round := min(rounds[0], len(rows)), make([][]float64, len(planes))
		for i, y := range planes {
			round[i] = y[done:end]
		}
		p.Record(0, rows[done:end], round)
		if done = end; end == rounds[0] {
			rounds = rounds[1:]
		}
	}
	return p.Next(min(rounds[0]-done, limit))[0]
}
