package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
)

// A Target is the smallest of a sweep's ratios at which the mean PSNR reaches
// the target, if one does.
type Target struct {
	// Image is empty for the mean over the set.
	Image, Method, Sensing string
	Ratio                  float64
	Reached                bool
}

// Targets returns the targets of the set, then of each image, each for every
// method and sensing kind. It returns nil if the sweep has no target.
func (s *Summary) Targets() []Target {
	if s.sweep.TargetPSNR == 0 {
		return nil
	}
	targets := s.targetsOf("", s.set)
	for _, name := range s.images {
		targets = append(targets, s.targetsOf(name, s.byImage[name])...)
	}
	return targets
}

func (s *Summary) targetsOf(image string, curves map[series]curve) []Target {
	targets := make([]Target, len(s.series))
	for k, key := range s.series {
		targets[k] = Target{Image: image, Method: key.method, Sensing: key.sensing}
		if i := slices.IndexFunc(curves[key], func(p point) bool { return p.psnr.mean >= s.sweep.TargetPSNR }); i >= 0 {
			targets[k].Ratio, targets[k].Reached = curves[key][i].first.Ratio, true
		}
	}
	return targets
}

// targetRows returns a table with a column a series: a row for the set, unless
// it is one image, then for at most limit images. Omitted counts the others.
func (s *Summary) targetRows(limit int) (rows [][]string, omitted int) {
	add := func(label string, curves map[series]curve) {
		row := []string{label}
		for _, t := range s.targetsOf("", curves) {
			if t.Reached {
				row = append(row, formatRatio(t.Ratio))
			} else {
				row = append(row, "none")
			}
		}
		rows = append(rows, row)
	}
	if len(s.images) > 1 {
		add("mean of the set", s.set)
	}
	shown := min(len(s.images), limit)
	for _, name := range s.images[:shown] {
		add(TerminalText(name), s.byImage[name])
	}
	return rows, len(s.images) - shown
}

// unreached explains the word "none" if it occurs in rows.
func (s *Summary) unreached(rows [][]string) string {
	if !slices.ContainsFunc(rows, func(row []string) bool { return slices.Contains(row[1:], "none") }) {
		return ""
	}
	return "none: no ratio tried, up to " + formatRatio(slices.Max(s.ratios)) + ", reaches the target"
}

func (s *Summary) writeTargets(w io.Writer) error {
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	records := [][]string{{"scope", "input", "method", "sensing", "target_psnr", "ratio"}}
	for _, t := range s.Targets() {
		scope, ratio := "image", ""
		if t.Image == "" {
			scope = "set"
		}
		if t.Reached {
			ratio = number(t.Ratio)
		}
		records = append(records, []string{scope, CSVText(t.Image), t.Method, t.Sensing, number(s.sweep.TargetPSNR), ratio})
	}
	return csv.NewWriter(w).WriteAll(records)
}
