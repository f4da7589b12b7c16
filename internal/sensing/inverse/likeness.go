package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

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
	// A reading counts only as much as the plane's median one, or as one this many
	// times the noise. The few large shapes would otherwise hide how alike the detail is.
	aboveNoise = 3
)

// The correlations from which two planes gain from being joined. They were read off
// pans, moving objects and spectra made from the samples.
const (
	// Where the planes have different rows, each fills the gaps of the others.
	alike = 0.5
	// Flat sensing shows only how alike the large shapes are. With equal rows, the
	// gain is only that of averaging noise and sharing edges.
	veryAlike = 0.9
)

// A detail is a plane's centred readings, with their rows.
type detail struct {
	y     []float64
	rows  []int32 // nil if all planes have the same
	limit float64 // of a reading's size
	size  float64 // the root mean square, within the limit
	noise float64
	noisy bool // the noise sets the limit
}

func detailsOf(p *Problem[float64], noise float64) []detail {
	details := make([]detail, p.Blocks())
	p.Team.Do(len(details), func(_, c int) {
		d := detail{y: p.Part(p.Y, c), rows: p.System.Channels[c].Rows, noise: noise}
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
		d.limit = max(sizes[len(sizes)/2], aboveNoise*noise)
		d.noisy = d.limit > sizes[len(sizes)/2]
		vec.Clamp(sizes, sizes, 0, d.limit)
		d.size = vec.Norm2(sizes) / math.Sqrt(float64(len(sizes)))
		details[c] = d
	})
	return details
}

// correlation compares two planes on the rows that both have, or returns 0 if those are too few.
func correlation(a, b detail) float64 {
	var ab, aa, bb, total float64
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
			ab, aa, bb, total = ab+weight*u*v, aa+weight*u*u, bb+weight*v*v, total+weight
			i, j, shared = i+1, j+1, shared+1
		}
	}
	if shared < minShared || aa == 0 || bb == 0 {
		return 0
	}
	// Noise adds to each plane's own sum only.
	aa, bb = max(aa-total*square(a.noise/a.limit), aa/8), max(bb-total*square(b.noise/b.limit), bb/8)
	return min(max(ab/math.Sqrt(aa)/math.Sqrt(bb), -1), 1)
}

func square(v float64) float64 {
	return v * v
}

// Related cuts the planes of a plane-wise system into runs of neighbours that are
// alike, none longer than MaxJoint, and returns their lengths. Joining planes that
// have little in common would make each worse. If moving is set, it is enough that
// neighbours are frames of one shot.
func Related(sys *sensing.System, noise float64, moving bool, team *par.Team) (runs []int) {
	p := Raw(sys, team)
	Centre(p, math.Inf(-1), math.Inf(1))
	details, flat, start := detailsOf(p, noise), isFlat(p, capturedShare(p)), 0
	var outlines [][]float64
	if moving {
		outlines = outlinesOf(p)
	}
	joins := func(c int) bool {
		likeness, sameRows := math.Abs(correlation(details[c-1], details[c])), sys.Channels[c].SameRows(sys.Channels[c-1])
		switch {
		case moving && stat.Correlation(outlines[c-1], outlines[c], nil) >= oneShot:
			return true
		case sameRows: // all miss the same detail
			return details[c].noisy && likeness >= veryAlike
		case flat:
			return likeness >= veryAlike
		}
		return likeness >= alike
	}
	for c := 1; c <= len(details); c++ {
		if c < len(details) && joins(c) {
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

// oneShot is the correlation of two outlines below which a cut lies between their frames.
const oneShot = 0.5

// outlinesOf returns the differences between neighbouring cells of each plane's linear image, on a
// grid so coarse that motion changes them little.
func outlinesOf(p *Problem[float64]) (outlines [][]float64) {
	const cells = 8
	plane := make([]float64, p.Width*p.Height)
	for b := range p.Blocks() {
		p.AdjointBlock(plane, p.Y, b)
		var sums [cells][cells]float64
		for y := range p.Height {
			for x, v := range plane[y*p.Width:][:p.Width] {
				sums[y*cells/p.Height][x*cells/p.Width] += v
			}
		}
		var outline []float64
		for i := range cells {
			for j := range cells - 1 {
				outline = append(outline, sums[i][j+1]-sums[i][j], sums[j+1][i]-sums[j][i])
			}
		}
		outlines = append(outlines, outline)
	}
	return outlines
}
