package recover

// Progress describes a recovery under way.
type Progress struct {
	// Fraction estimates the share of the work that is done. It never falls.
	Fraction float64
	// Products counts the products with A and Aᵀ so far.
	Products int
	// Stage names the work in hand, in words for people, such as "estimating noise".
	Stage string
}

// The stages.
const (
	preparing  = "preparing the operator"
	estimating = "estimating noise"
	solving    = "solving"
	judging    = "estimating quality"
)

// A span is the stretch of the progress that some work stands for.
type span struct{ from, to float64 }

func (s span) at(fraction float64) float64 { return s.from + (s.to-s.from)*fraction }

// part returns the i-th of n equal parts.
func (s span) part(i, n int) span {
	return span{s.at(float64(i) / float64(n)), s.at(float64(i+1) / float64(n))}
}

// report passes progress on. Running is the number of products not yet in the result.
func (r *recovery) report(stage string, fraction float64, running int) {
	if fraction > r.reported {
		r.reported = min(fraction, 1)
	}
	if r.opts.Progress != nil {
		r.opts.Progress(Progress{Fraction: r.reported, Products: r.result.Products + running, Stage: stage})
	}
}
