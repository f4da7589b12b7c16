package report

import (
	"cmp"
	"fmt"
	"maps"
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
	Seconds    float64
	// Search marks a run that Probes asked for, between the ratios of the tables.
	Search bool
}

// A Remark is an error or a warning about an image.
type Remark struct{ Image, Text string }

// A Sweep is what a report is made from. The order of its results does not matter.
type Sweep struct {
	Scores             []Score
	Failures, Warnings []Remark
	// TargetPSNR is 0 if there is none.
	TargetPSNR float64
	// Methods lists every method there is. A method's place fixes its colour.
	Methods []string
	// Adaptive lists the kinds of sensing whose patterns follow from earlier readings.
	Adaptive []string
	// Thinned is nil unless the runs are on fewer of an acquisition's readings.
	Thinned *Thinned
	// Picture and Original return what Thumbnail made, or nil; they may be nil.
	// Picture is asked only for an image's first trial.
	Picture  func(Score) []byte
	Original func(image string) []byte
}

// Thinned describes the pictures that stand in for originals: what Method recovers
// from all readings, of which no acquisition has less than Ratio.
type Thinned struct {
	Method string
	Ratio  float64
}

// A series is a way to sense and recover: one line of a chart.
type series struct{ method, sensing string }

// yardstick keeps the lowest frequencies, which compressed sensing has to beat.
var yardstick = series{"linear", "lowpass"}

func seriesOf(s Score) series { return series{s.Method, s.Sensing} }

func (s series) String() string {
	if s == yardstick {
		return "lowpass yardstick"
	}
	return s.method + " on " + s.sensing
}

// label is a series' name in a table or legend, with a mark if it adapts.
func (s *Summary) label(key series) string {
	if s.adapts(key) {
		return key.String() + "*"
	}
	return key.String()
}

func (s *Summary) adapts(key series) bool { return slices.Contains(s.sweep.Adaptive, key.sensing) }

// footnote explains the mark of label, if any series has it.
func (s *Summary) footnote() string {
	if !slices.ContainsFunc(s.series, s.adapts) {
		return ""
	}
	return "* Adapts: later patterns follow from earlier readings, so the instrument needs a closed loop."
}

// scans reports whether the sweep is of MRI scans, apart from the yardstick.
func (s *Summary) scans() bool {
	other := func(key series) bool { return key.sensing != "kspace" && key != yardstick }
	return len(s.series) > 0 && s.series[0] != yardstick && !slices.ContainsFunc(s.series, other)
}

// rowLabel is a ratio as a table shows it, with a scan's acceleration.
func (s *Summary) rowLabel(ratio float64) string {
	if s.scans() {
		return fmt.Sprintf("%s (%.3g×)", formatRatio(ratio), 1/ratio)
	}
	return formatRatio(ratio)
}

// basis says what the scores refer to, if that is not an original.
func (s *Summary) basis() string {
	t := s.sweep.Thinned
	if t == nil {
		return ""
	}
	if s.scans() && t.Ratio == 1 {
		return "Scores are against the picture of the fully sampled scan, with its noise. " +
			"The acceleration, in brackets, is how many times as fast a scan would be."
	}
	own := fmt.Sprintf("%.3g%%", 100*t.Ratio)
	if len(s.images) > 1 {
		own += " or more"
	}
	text := fmt.Sprintf("There is no original: scores are against what %s recovers from all readings (%s). "+
		"They say how much of that picture fewer readings keep, not how true it is.", t.Method, own)
	if len(s.series) > 1 {
		text += " They favour " + t.Method + "."
	}
	return text
}

// order sorts by name, with the yardstick last.
func (s series) order() string {
	if s == yardstick {
		return "\xff"
	}
	return s.sensing + "\x00" + s.method
}

// A Summary is a sweep's scores, averaged.
type Summary struct {
	sweep  Sweep
	images []string
	series []series
	ratios []float64 // without those of the search
	trials map[series]int
	// averaged are the images of every mean in set; byImage has the curves of each image.
	averaged []string
	set      map[series]curve
	byImage  map[string]map[series]curve
}

// Summarise averages a sweep's scores.
func Summarise(sweep Sweep) *Summary {
	sweep.Scores = slices.SortedFunc(slices.Values(sweep.Scores), func(a, b Score) int {
		return cmp.Or(cmp.Compare(a.Sensing, b.Sensing), cmp.Compare(a.Method, b.Method),
			cmp.Compare(a.Ratio, b.Ratio), cmp.Compare(a.Trial, b.Trial), cmp.Compare(a.Image, b.Image))
	})
	sweep.Failures, sweep.Warnings = distinct(sweep.Failures), distinct(sweep.Warnings)
	s := &Summary{sweep: sweep, trials: map[series]int{}, byImage: map[string]map[series]curve{}}
	scoresOf, ratios := map[string][]Score{}, map[float64]bool{}
	for _, score := range sweep.Scores {
		scoresOf[score.Image] = append(scoresOf[score.Image], score)
		if !score.Search {
			ratios[score.Ratio] = true
		}
	}
	for _, cell := range split(sweep.Scores, sameCell) {
		key := seriesOf(cell[0])
		s.trials[key] = max(s.trials[key], len(split(cell, sameTrial)))
	}
	s.images, s.ratios = slices.Sorted(maps.Keys(scoresOf)), slices.Sorted(maps.Keys(ratios))
	s.series = slices.SortedFunc(maps.Keys(s.trials), func(a, b series) int { return cmp.Compare(a.order(), b.order()) })
	for name, scores := range scoresOf {
		s.byImage[name] = s.curvesOf(scores, 1)
	}
	s.averaged = s.comparable()
	s.set = s.curvesOf(slices.DeleteFunc(slices.Clone(sweep.Scores), func(score Score) bool {
		return !s.averages(score.Image)
	}), len(s.averaged))
	return s
}

func distinct(remarks []Remark) []Remark {
	return slices.Compact(slices.SortedFunc(slices.Values(remarks), func(a, b Remark) int {
		return cmp.Or(cmp.Compare(a.Image, b.Image), cmp.Compare(a.Text, b.Text))
	}))
}

func (s *Summary) averages(image string) bool {
	_, found := slices.BinarySearch(s.averaged, image)
	return found
}

func (s *Summary) mostTrials() int { return slices.Max(slices.Collect(maps.Values(s.trials))) }

// scope says what the means are taken over.
func (s *Summary) scope() string {
	images := english.Plural(len(s.images), "image", "")
	if s.sweep.Thinned != nil {
		images = english.Plural(len(s.images), "file", "")
	}
	if len(s.averaged) < len(s.images) {
		images = strconv.Itoa(len(s.averaged)) + " of " + images
	}
	if s.sweep.Thinned != nil {
		return images + ", against all readings"
	}
	return images + " and " + english.Plural(s.mostTrials(), "trial", "")
}

func formatRatio(ratio float64) string { return strconv.FormatFloat(100*ratio, 'g', 6, 64) + "%" }
