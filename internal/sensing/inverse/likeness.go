package inverse

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
	"github.com/parnes-cs/parnes/internal/sensing"
)

const (
	// MaxJoint is the most planes that are recovered as one problem. Mixing them
	// costs their square, and more of them add little.
	MaxJoint = 16
	// minShared is the number of rows in common below which two planes cannot be compared.
	minShared = 24
	// alike is the correlation from which two planes gain from being joined.
	alike = 0.7
	// outstanding is the share of a plane's readings that count only as much as the
	// largest of the others. They are those of its few large shapes, which would
	// otherwise hide how alike the detail is.
	outstanding = 0.03
)

// A detail is a plane's centred readings, with their rows.
type detail struct {
	y     []float64
	rows  []int32 // nil if all planes have the same
	limit float64 // of a reading's size
	size  float64 // the root mean square, within the limit
}

func detailsOf(p *Problem[float64]) []detail {
	details := make([]detail, p.Blocks())
	p.Team.Do(len(details), func(_, c int) {
		d := detail{y: p.Part(p.Y, c), rows: p.System.Channels[c].Rows}
		if p.Gains != nil { // a reading of small gain is mostly amplified noise
			d.y = slices.Clone(d.y)
			for i, gain := range p.Part(p.Gains, c) {
				d.y[i] *= gain
			}
		}
		const sample = 4096
		var sizes []float64
		for i := 0; i < len(d.y); i += len(d.y)/sample | 1 {
			sizes = append(sizes, math.Abs(d.y[i]))
		}
		slices.Sort(sizes)
		d.limit = sizes[int((1-outstanding)*float64(len(sizes)))]
		vec.Clamp(sizes, sizes, 0, d.limit)
		d.size = vec.Norm2(sizes) / math.Sqrt(float64(len(sizes)))
		details[c] = d
	})
	return details
}

// correlation compares two planes on the rows that both have, or returns 0 if those are too few.
func correlation(a, b detail) float64 {
	var ab, aa, bb float64
	shared := 0
	for i, j := 0, 0; i < len(a.y) && j < len(b.y) && a.limit > 0 && b.limit > 0; {
		switch {
		case a.rows != nil && a.rows[i] < b.rows[j]:
			i++
		case a.rows != nil && a.rows[i] > b.rows[j]:
			j++
		default:
			u, v := a.y[i]/a.limit, b.y[j]/b.limit
			weight := 1 / max(1, u*u, v*v)
			ab, aa, bb = ab+weight*u*v, aa+weight*u*u, bb+weight*v*v
			i, j, shared = i+1, j+1, shared+1
		}
	}
	if shared < minShared || aa == 0 || bb == 0 {
		return 0
	}
	return ab / math.Sqrt(aa) / math.Sqrt(bb)
}

// Related cuts the planes of a plane-wise system into runs of neighbours that are
// alike, none longer than MaxJoint, and returns their lengths. Joining planes that
// have little in common would make each worse.
func Related(sys *sensing.System, team *par.Team) (runs []int) {
	p := Raw(sys, team)
	Centre(p, math.Inf(-1), math.Inf(1))
	details, start := detailsOf(p), 0
	for c := 1; c <= len(details); c++ {
		if c < len(details) && math.Abs(correlation(details[c-1], details[c])) >= alike {
			continue
		}
		pieces := (c - start + MaxJoint - 1) / MaxJoint
		for k := range pieces {
			runs = append(runs, (k+1)*(c-start)/pieces-k*(c-start)/pieces)
		}
		start = c
	}
	return runs
}
