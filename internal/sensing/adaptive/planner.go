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
	for i, row := range rows {
		s, size := f.site(row), 0.0
		for _, y := range planes {
			size += math.Abs(y[i])
		}
		f.add(s, size)
		l.remove(f.slot(s))
	}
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
