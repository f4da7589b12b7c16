package method

import (
	"time"

	"github.com/parnes-cs/parnes/internal/kernel/status"
)

// Limits bound a method's work. Zero fields mean the method's defaults, no
// deadline and no report.
type Limits struct {
	Tol      float64
	MaxIter  int
	Deadline time.Time
	// Progress receives an estimate of the share of the work that is done.
	Progress func(fraction float64)
}

// Expired reports whether the deadline has passed.
func (l Limits) Expired() bool { return !l.Deadline.IsZero() && time.Now().After(l.Deadline) }

// Report passes fraction to Progress, if there is one.
func (l Limits) Report(fraction float64) {
	if l.Progress != nil {
		l.Progress(fraction)
	}
}

// Stage returns the limits of a part of the work, which spans the given
// fractions of the whole.
func (l Limits) Stage(from, to float64) Limits {
	stage := l
	stage.Progress = func(fraction float64) { l.Report(from + (to-from)*fraction) }
	return stage
}

// An Outcome says how a method ended.
type Outcome struct {
	Status status.Status
	// Gap is the relative duality gap, or NaN for a method that has none.
	Gap        float64
	Iterations int
}
