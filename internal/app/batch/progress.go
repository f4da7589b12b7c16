package batch

import (
	"iter"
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
	free float64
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

// start returns the functions that record a task's progress and its end.
// advance is nil if nobody watches.
func (m *meter) start(task Task) (advance func(fraction float64), finish func(worked bool)) {
	weight, reached := task.weight(), 0.0
	if m.report != nil {
		advance = func(fraction float64) {
			m.mu.Lock()
			defer m.mu.Unlock()
			if fraction = min(fraction, 1); fraction > reached+0.005 {
				m.done += weight * (fraction - reached)
				reached = fraction
				m.publish()
			}
		}
	}
	return advance, func(worked bool) {
		m.mu.Lock()
		defer m.mu.Unlock()
		rest := weight * (1 - reached)
		reached = 1
		m.finished++
		m.done += rest
		if !worked {
			m.free += rest
		}
		m.publish()
	}
}

func (m *meter) publish() {
	if m.report == nil || m.tasks == 0 {
		return
	}
	p := Progress{Finished: m.finished, Total: m.tasks, Fraction: min(m.done/m.total, 1)}
	if worked := m.done - m.free; worked > 0 {
		p.Left = time.Duration(float64(time.Since(m.begun)) * max(m.total-m.done, 0) / worked)
	}
	m.report(p)
}
