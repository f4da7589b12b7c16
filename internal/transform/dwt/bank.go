package dwt

import (
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

// bank is the engine for filters longer than Haar's. It makes a level two rows at
// a time: down the columns into scratch, and from there along the rows.
type bank[T simd.Float] struct {
	filter Filter
	team   *par.Team
	// axes keeps the levels for each length and shift met, as designing them takes
	// longer than a transform.
	axes    map[[2]int][]axisLevel[T]
	levels  []bankLevel[T]
	between [2][]T // the averages of even and of odd levels
	scratch []bankScratch[T]

	// The level under way.
	level                    *bankLevel[T]
	fine                     []T
	bands                    bands[T]
	forwardTask, inverseTask func(worker, i int)
}

type axisLevel[T simd.Float] struct {
	n, lows          int
	forward, inverse *pass[T]
}

type bankLevel[T simd.Float] struct {
	shape
	x, y axisLevel[T]
}

type bankScratch[T simd.Float] struct {
	rows [2][]T
	// spare takes the second output of a step that has only one.
	spare []T
	work  [4][]T
}

func newBank[T simd.Float](filter Filter, width int, team *par.Team) *bank[T] {
	b := &bank[T]{filter: filter, team: team, axes: map[[2]int][]axisLevel[T]{}}
	b.forwardTask, b.inverseTask = b.forwardRows, b.inverseRows
	line := func() []T { return make([]T, max(width, minPatch)) }
	for range team.Workers() {
		b.scratch = append(b.scratch, bankScratch[T]{[2][]T{line(), line()}, line(), [4][]T{line(), line(), line(), line()}})
	}
	return b
}

func (b *bank[T]) axis(n, shift int) []axisLevel[T] {
	key := [2]int{n, shift}
	if b.axes[key] == nil {
		for _, v := range newIntervals(b.filter, n, shift) {
			b.axes[key] = append(b.axes[key], axisLevel[T]{v.n, v.lows(), newPass[T](v, analysis), newPass[T](v, synthesis)})
		}
	}
	return b.axes[key]
}

func (b *bank[T]) arrange(width, height, dx, dy int) {
	across, down := b.axis(width, dx), b.axis(height, dy)
	b.levels = b.levels[:0]
	for l := range max(len(across), len(down)) - 1 {
		x, y := across[min(l, len(across)-1)], down[min(l, len(down)-1)]
		b.levels = append(b.levels, bankLevel[T]{shape{x.n, y.n, x.lows, y.lows}, x, y})
		if l < len(b.between) {
			b.between[l] = resize(b.between[l], x.lows*y.lows)
		}
	}
}

func (b *bank[T]) forward(coefficients, image []T) {
	for l := range b.levels {
		b.run(b.forwardTask, b.levels[l].y.forward, l, image, coefficients)
	}
}

func (b *bank[T]) inverse(image, coefficients []T) {
	for l := len(b.levels) - 1; l >= 0; l-- {
		b.run(b.inverseTask, b.levels[l].y.inverse, l, image, coefficients)
	}
}

func (b *bank[T]) run(task func(worker, i int), down *pass[T], l int, image, coefficients []T) {
	b.level, b.fine = &b.levels[l], image
	if l > 0 {
		b.fine = b.between[(l-1)%2]
	}
	if b.bands = cut(b.level.shape, b.between[l%2], coefficients); l == len(b.levels)-1 {
		b.bands.low = coefficients
	}
	b.team.Do((down.steps()+b.stripSteps()-1)/b.stripSteps(), task)
	b.fine, b.bands = nil, bands[T]{}
}

func (b *bank[T]) stripSteps() int { return max(4, stripPixels/(2*b.level.width)) }

func (b *bank[T]) forwardRows(worker, i int) {
	l, sc := b.level, &b.scratch[worker]
	width, low, high := l.width, l.lowWidth, l.highWidth()
	for j, end := i*b.stripSteps(), min((i+1)*b.stripSteps(), l.y.forward.steps()); j < end; j++ {
		s := l.y.forward.step(j)
		fine := b.fine[s.from.sample*width:]
		mix(sc.rows[0][:width], sc.rows[1], fine, fine[width:], 2*width, &s.weights)
		rows := [2]row[T]{
			{sc.rows[0], b.bands.low[s.to.low*low:], b.bands.across[s.to.low*high:]},
			{sc.rows[1], sc.spare, sc.spare[low:]},
		}
		if !s.single {
			rows[1].lows, rows[1].highs = b.bands.down[s.to.high*low:], b.bands.diagonal[s.to.high*high:]
		}
		l.x.forward.along(&rows, &sc.work)
	}
}

func (b *bank[T]) inverseRows(worker, i int) {
	l, sc := b.level, &b.scratch[worker]
	width, low, high := l.width, l.lowWidth, l.highWidth()
	for j, end := i*b.stripSteps(), min((i+1)*b.stripSteps(), l.y.inverse.steps()); j < end; j++ {
		s := l.y.inverse.step(j)
		rows := [2]row[T]{
			{b.fine[s.to.sample*width:], sc.rows[0][:low], sc.rows[0][low:width]},
			{sc.spare, sc.rows[1][:low], sc.rows[1][low:width]},
		}
		if !s.single {
			rows[1].samples = rows[0].samples[width:]
		}
		mix(rows[0].lows, rows[1].lows, b.bands.low[s.from.low*low:], b.bands.down[s.from.high*low:], low, &s.weights)
		mix(rows[0].highs, rows[1].highs, b.bands.across[s.from.low*high:],
			b.bands.diagonal[s.from.high*high:], high, &s.weights)
		l.x.inverse.along(&rows, &sc.work)
	}
}
