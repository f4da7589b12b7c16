package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// A spread is a mean, and the smallest and largest of the trials' means.
type spread struct{ mean, lo, hi float64 }

// A point sums up the scores of one series at one ratio. Its figures leave out
// the exact runs, whose PSNR is infinite, unless all are exact.
type point struct {
	first      Score
	psnr, ssim spread
	seconds    float64
	// Of the runs that it should have, some may be exact and some missing.
	runs, exact, missing int
}

func (p point) allExact() bool { return p.exact == p.runs }

// hasMean reports whether the figures cover every run, and so may be shown
// beside those of other points.
func (p point) hasMean() bool { return p.exact == 0 && p.missing == 0 }

// instead says why a point has no mean.
func (p point) instead() string {
	switch {
	case p.missing > 0:
		return fmt.Sprintf("%d of %d failed", p.missing, p.runs)
	case p.allExact():
		return "exact"
	}
	return fmt.Sprintf("%d of %d exact", p.exact, p.runs)
}

// A curve has a series' points by increasing ratio.
type curve []point

func (c curve) at(ratio float64) (point, bool) {
	i := slices.IndexFunc(c, func(p point) bool { return p.first.Ratio == ratio })
	if i < 0 {
		return point{}, false
	}
	return c[i], true
}

// where returns the points that pass a test.
func (c curve) where(keep func(point) bool) curve {
	return slices.DeleteFunc(slices.Clone(c), func(p point) bool { return !keep(p) })
}

func inTables(p point) bool { return !p.first.Search }

// curvesOf averages the scores of that many images, sorted by series, ratio and trial.
func (s *Summary) curvesOf(scores []Score, images int) map[series]curve {
	curves := map[series]curve{}
	for _, cell := range split(scores, sameCell) {
		key := seriesOf(cell[0])
		curves[key] = append(curves[key], pointOf(cell, images*s.trials[key]))
	}
	return curves
}

func sameCell(a, b Score) bool  { return seriesOf(a) == seriesOf(b) && a.Ratio == b.Ratio }
func sameTrial(a, b Score) bool { return a.Trial == b.Trial }

// split cuts scores wherever neighbours are not alike.
func split(scores []Score, alike func(a, b Score) bool) (groups [][]Score) {
	for len(scores) > 0 {
		n := 1
		for n < len(scores) && alike(scores[0], scores[n]) {
			n++
		}
		groups, scores = append(groups, scores[:n]), scores[n:]
	}
	return groups
}

func pointOf(scores []Score, runs int) point {
	p := point{first: scores[0], runs: runs, missing: runs - len(scores)}
	var psnrs, ssims []float64
	for _, trial := range split(scores, sameTrial) {
		psnr, ssim, n := 0.0, 0.0, 0
		for _, score := range trial {
			p.seconds += score.Seconds / float64(len(scores))
			if !math.IsInf(score.PSNR, 1) {
				psnr, ssim, n = psnr+score.PSNR, ssim+score.SSIM, n+1
			}
		}
		if p.exact += len(trial) - n; n > 0 {
			psnrs, ssims = append(psnrs, psnr/float64(n)), append(ssims, ssim/float64(n))
		}
	}
	if len(psnrs) == 0 {
		psnrs, ssims = []float64{math.Inf(1)}, []float64{1}
	}
	p.psnr, p.ssim = spreadOf(psnrs), spreadOf(ssims)
	return p
}

func spreadOf(values []float64) spread {
	sum := 0.0
	for _, v := range values {
		sum += v
	}
	return spread{sum / float64(len(values)), slices.Min(values), slices.Max(values)}
}

// comparable picks the images that all means are taken over: those with a finite
// score in every cell of the table where any image has one. If these are fewer
// than half, it is better to lose cells than images, and it picks every image
// with a finite score somewhere.
func (s *Summary) comparable() []string {
	type cell struct {
		series
		ratio float64
	}
	cells, scored := map[cell]bool{}, map[string]int{}
	for name, curves := range s.byImage {
		for key, c := range curves {
			for _, p := range c.where(inTables).where(point.hasMean) {
				cells[cell{key, p.first.Ratio}] = true
				scored[name]++
			}
		}
	}
	having := func(least int) []string {
		return slices.DeleteFunc(slices.Clone(s.images), func(name string) bool { return scored[name] < least })
	}
	everywhere, somewhere := having(len(cells)), having(1)
	if 2*len(everywhere) < len(somewhere) {
		return somewhere
	}
	return everywhere
}

// leftOut names the images that are in no mean, or returns "".
func (s *Summary) leftOut() string {
	names := slices.DeleteFunc(slices.Clone(s.images), s.averages)
	if len(names) == 0 {
		return ""
	}
	return "Every mean is over the same images. Left out of all, for runs that were exact or failed: " +
		listNames(names) + "."
}

// listNames spells the first few names, and counts the rest.
func listNames(names []string) string {
	const named = 3
	list := TerminalText(strings.Join(names[:min(len(names), named)], ", "))
	if len(names) > named {
		list += fmt.Sprintf(" and %d more", len(names)-named)
	}
	return list
}

// timeOf spells the mean time of a run in a series' column of the table.
func (s *Summary) timeOf(key series) string {
	points, sum := s.set[key].where(inTables), 0.0
	if len(points) == 0 {
		return ""
	}
	for _, p := range points {
		sum += p.seconds
	}
	return FormatTime(time.Duration(sum / float64(len(points)) * float64(time.Second)))
}

// FormatTime spells a duration with few digits.
func FormatTime(d time.Duration) string {
	switch {
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	case d < time.Minute:
		return fmt.Sprintf("%.3g s", d.Seconds())
	case d < time.Hour:
		return fmt.Sprintf("%d min %d s", d/time.Minute, d%time.Minute/time.Second)
	}
	return fmt.Sprintf("%d h %d min", d/time.Hour, d%time.Hour/time.Minute)
}
