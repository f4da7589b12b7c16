package tv

import (
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/simd"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/internal/sensing/inverse"
)

// links are the terms of the objective that run along frames or bands.
type links[T simd.Float] struct {
	p     *inverse.Problem[T]
	terms []*term[T]
	// share is the links' part of the dual step.
	share float64
	// provisional says that the terms do not follow the motion yet.
	provisional bool

	slope []T       // the links' part of Kᵀp
	work  [][]T     // a row for each worker
	sums  []float64 // for each plane

	// The running step, kept here so that the tasks need binding only once.
	image                               []T
	tau, rho                            float64
	ascendTask, spreadTask, measureTask func(worker, plane int)
}

// newLinks returns the links of planes whose sum is measured, or else nil. Nothing
// else would tell which of those planes a feature belongs to.
func newLinks[T simd.Float](p *inverse.Problem[T]) *links[T] {
	l, still := &links[T]{p: p, sums: make([]float64, p.Channels)}, []drift{{bottom: p.Height, right: p.Width}}
	switch meaning, summed := p.System.Setup.Meaning, p.Span() > 1; {
	case summed && meaning == sensing.Frames:
		l.terms, l.share, l.provisional = []*term[T]{newTerm(p, change, stillCost, still)}, frameShare, true
	case summed && meaning == sensing.Bands:
		l.terms, l.share = []*term[T]{newTerm(p, change, bandCost, still)}, bandShare
	default:
		return nil
	}
	l.slope = huge.Make[T](p.Width * p.Height * p.Channels)
	for range p.Team.Workers() {
		l.work = append(l.work, make([]T, p.Width))
	}
	l.ascendTask, l.spreadTask, l.measureTask = l.ascendPlane, l.spreadPlane, l.measurePlane
	return l
}

// follow lays the links along the motion that the video x shows.
func (l *links[T]) follow(x []T) {
	drifts := findMotion(x, l.p.Width, l.p.Height, l.p.Team)
	l.terms = []*term[T]{newTerm(l.p, change, changeCost, drifts), newTerm(l.p, bend, bendCost, drifts)}
	l.provisional = false
}

// ascend takes the duals a step further at 2·fitted − x, and renews their slope.
func (l *links[T]) ascend(fitted, x []T, tau, rho float64) {
	l.image, l.tau, l.rho = l.slope, tau, rho
	vec.Combine(l.image, 2, fitted, -1, x)
	l.p.Team.Do(l.p.Channels, l.ascendTask)
	l.p.Team.Do(l.p.Channels, l.spreadTask)
}

func (l *links[T]) ascendPlane(worker, plane int) {
	for _, t := range l.terms {
		step := T(l.share / (float64(len(l.terms)) * t.normSquared * l.tau))
		t.eachRow(plane, func(at, n int, taps []tap[T]) {
			duals, moved := t.duals[at:][:n], l.work[worker][:n]
			addTaps(moved, duals, step, l.image, at, taps)
			vec.Clamp(moved, moved, T(-t.cost), T(t.cost))
			vec.Combine(duals, T(1-l.rho), duals, T(l.rho), moved)
		})
	}
}

func (l *links[T]) spreadPlane(_, plane int) {
	clear(l.p.Plane(l.slope, plane))
	for _, t := range l.terms {
		t.spread(l.slope, plane)
	}
}

// variation returns the cost of the links in x.
func (l *links[T]) variation(x []T) float64 {
	l.image = x
	l.p.Team.Do(l.p.Channels, l.measureTask)
	return vec.Norm1(l.sums)
}

func (l *links[T]) measurePlane(worker, plane int) {
	l.sums[plane] = 0
	for _, t := range l.terms {
		t.eachRow(plane, func(at, n int, taps []tap[T]) {
			differences := l.work[worker][:n]
			clear(differences)
			addTaps(differences, differences, 1, l.image, at, taps)
			l.sums[plane] += t.cost * vec.Norm1(differences)
		})
	}
}
