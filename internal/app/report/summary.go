package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize/english"
)

// A Score is one recovery of a sweep.
type Score struct {
	Image, Method, Sensing string
	Ratio                  float64
	Trial                  int
	// PSNR is +Inf for an exact recovery.
	PSNR, SSIM float64
}

// A Failure is an image that could not be scored.
type Failure struct{ Image, Error string }

// A Sweep is what a report is made from. Its order does not matter.
type Sweep struct {
	Scores   []Score
	Failures []Failure
	// TargetPSNR is 0 if there is none.
	TargetPSNR float64
	// Picture and Original return what Thumbnail made, or nil; they may be nil.
	// Picture is asked only for an image's first trial.
	Picture  func(Score) []byte
	Original func(image string) []byte
}

// A series is a way to sense and recover: one line of a chart.
type series struct{ method, sensing string }

// yardstick keeps the lowest frequencies, which compressed sensing has to beat.
var yardstick = series{"linear", "lowpass"}

func (s series) String() string {
	if s == yardstick {
		return "lowpass yardstick"
	}
	return s.method + " on " + s.sensing
}

// order sorts by name, with the yardstick last.
func (s series) order() string {
	if s == yardstick {
		return "\xff"
	}
	return s.sensing + "\x00" + s.method
}

// A spread is a mean, and the smallest and largest of the trials' means.
type spread struct{ mean, lo, hi float64 }

// A point sums up the scores of one series at one ratio. Exact recoveries, whose
// PSNR is infinite, are counted and left out of the means, unless all are exact.
type point struct {
	first      Score
	psnr, ssim spread
	// runs counts the scores, of which exact are exact.
	runs, exact, trials int
}

func (p point) allExact() bool { return p.exact == p.runs }

// A curve has a series' points by increasing ratio.
type curve []point

func (c curve) at(ratio float64) (point, bool) {
	i := slices.IndexFunc(c, func(p point) bool { return p.first.Ratio == ratio })
	if i < 0 {
		return point{}, false
	}
	return c[i], true
}

// A Summary is a sweep's scores, averaged.
type Summary struct {
	sweep  Sweep
	images []string
	series []series
	ratios []float64
	trials int
	// set has the means over all images, and byImage those of each.
	set     map[series]curve
	byImage map[string]map[series]curve
}

// Summarise averages a sweep's scores.
func Summarise(sweep Sweep) *Summary {
	sweep.Scores = slices.SortedFunc(slices.Values(sweep.Scores), func(a, b Score) int {
		return cmp.Or(cmp.Compare(a.Sensing, b.Sensing), cmp.Compare(a.Method, b.Method),
			cmp.Compare(a.Ratio, b.Ratio), cmp.Compare(a.Trial, b.Trial), cmp.Compare(a.Image, b.Image))
	})
	sweep.Failures = slices.Compact(slices.SortedFunc(slices.Values(sweep.Failures), func(a, b Failure) int {
		return cmp.Or(cmp.Compare(a.Image, b.Image), cmp.Compare(a.Error, b.Error))
	}))
	s := &Summary{sweep: sweep, set: curvesOf(sweep.Scores), byImage: map[string]map[series]curve{}}
	scoresOf := map[string][]Score{}
	for _, score := range sweep.Scores {
		scoresOf[score.Image] = append(scoresOf[score.Image], score)
	}
	for name, scores := range scoresOf {
		s.byImage[name] = curvesOf(scores)
	}
	s.images = slices.Sorted(maps.Keys(scoresOf))
	s.series = slices.SortedFunc(maps.Keys(s.set), func(a, b series) int { return cmp.Compare(a.order(), b.order()) })
	for _, c := range s.set {
		for _, p := range c {
			s.ratios, s.trials = append(s.ratios, p.first.Ratio), max(s.trials, p.trials)
		}
	}
	slices.Sort(s.ratios)
	s.ratios = slices.Compact(s.ratios)
	return s
}

// curvesOf averages scores that are sorted by series, ratio and trial.
func curvesOf(scores []Score) map[series]curve {
	curves := map[series]curve{}
	for _, group := range split(scores, func(a, b Score) bool {
		return a.Sensing == b.Sensing && a.Method == b.Method && a.Ratio == b.Ratio
	}) {
		key := series{group[0].Method, group[0].Sensing}
		curves[key] = append(curves[key], pointOf(group))
	}
	return curves
}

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

func pointOf(scores []Score) point {
	p := point{first: scores[0], runs: len(scores)}
	var psnrs, ssims []float64
	for _, trial := range split(scores, func(a, b Score) bool { return a.Trial == b.Trial }) {
		psnr, ssim, n := 0.0, 0.0, 0
		for _, score := range trial {
			if !math.IsInf(score.PSNR, 1) {
				psnr, ssim, n = psnr+score.PSNR, ssim+score.SSIM, n+1
			}
		}
		p.trials, p.exact = p.trials+1, p.exact+len(trial)-n
		if n > 0 {
			psnrs, ssims = append(psnrs, psnr/float64(n)), append(ssims, ssim/float64(n))
		}
	}
	if p.allExact() {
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

// remark says which runs a point of the set's means leaves out.
func (s *Summary) remark(p point) string {
	text := ""
	if p.exact > 0 && !p.allExact() {
		text = ", " + strconv.Itoa(p.exact) + " exact"
	}
	if missing := len(s.images)*p.trials - p.runs; missing > 0 {
		text += ", " + strconv.Itoa(missing) + " failed"
	}
	if text == "" {
		return ""
	}
	return "(" + text[2:] + ")"
}

// scope says what the means are taken over.
func (s *Summary) scope() string {
	return english.Plural(len(s.images), "image", "") + " and " + english.Plural(s.trials, "trial", "")
}

func formatRatio(ratio float64) string { return strconv.FormatFloat(100*ratio, 'g', 6, 64) + "%" }
