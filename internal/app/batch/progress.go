package batch

import (
	"iter"
	"slices"
	"sync"
	"time"
)

// Progress is the state of a batch.
type Progress struct {
	Finished, Total int
	// Fraction is the share of the work done, tasks in flight included.
	Fraction float64
	// Left estimates the time to the end; it is 0 until there is a basis.
	Left time.Duration
	// Stage names the work in hand of the oldest task that has begun.
	Stage string
}

// taskOverhead is the cost of a task with no pixels, in pixels.
const taskOverhead = 1000

// A meter adds up the progress of tasks, weighted by their size.
type meter struct {
	report func(Progress)
	begun  time.Time

	mu              sync.Mutex
	finished, tasks int
	total, done     float64
	// free is the part of done that took no time, being skipped or failed. It
	// says nothing about the pace.
	free    float64
	running []*gauge
}

func newMeter(report func(Progress)) *meter { return &meter{report: report, begun: time.Now()} }

// plan adds tasks while none is in flight, and reports whether there were any.
func (m *meter) plan(tasks iter.Seq[Task]) bool {
	for task := range tasks {
		m.tasks++
		m.total += task.weight()
	}
	m.publish()
	return m.tasks > m.finished
}

func (t Task) weight() float64 { return float64(t.Pixels + taskOverhead) }

func (m *meter) pending() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.tasks - m.finished
}

// A gauge records the progress of one task in flight.
type gauge struct {
	*meter
	weight, reached float64
	stage           string
}

func (m *meter) start(task Task) *gauge {
	m.mu.Lock()
	defer m.mu.Unlock()
	g := &gauge{meter: m, weight: task.weight()}
	m.running = append(m.running, g)
	return g
}

func (g *gauge) advance(fraction float64) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if fraction = min(fraction, 1); fraction > g.reached+0.005 {
		g.done += g.weight * (fraction - g.reached)
		g.reached = fraction
		g.publish()
	}
}

func (g *gauge) enter(stage string) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if stage != g.stage {
		g.stage = stage
		g.publish()
	}
}

func (g *gauge) finish(worked bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	rest := g.weight * (1 - g.reached)
	g.reached = 1
	g.finished++
	g.done += rest
	if !worked {
		g.free += rest
	}
	g.running = slices.DeleteFunc(g.running, func(other *gauge) bool { return other == g })
	g.publish()
}

func (m *meter) publish() {
	if m.report == nil || m.tasks == 0 {
		return
	}
	p := Progress{Finished: m.finished, Total: m.tasks, Fraction: min(m.done/m.total, 1)}
	if worked := m.done - m.free; worked > 0 {
		p.Left = time.Duration(float64(time.Since(m.begun)) * max(m.total-m.done, 0) / worked)
	}
	if i := slices.IndexFunc(m.running, func(g *gauge) bool { return g.stage != "" }); i >= 0 {
		p.Stage = m.running[i].stage
	}
	m.report(p)
}
