package report

import (
	"encoding/csv"
	"io"
	"strconv"
)

// A target is the smallest ratio tried at which a curve reaches the target PSNR.
type target struct {
	ratio float64 // 0 if none does
	// lowest says that no smaller ratio was tried, so less may do.
	lowest bool
}

func (t target) reached() bool { return t.ratio > 0 }

func (t target) String() string {
	switch {
	case !t.reached():
		return "none"
	case t.lowest:
		return formatRatio(t.ratio) + " or less"
	}
	return formatRatio(t.ratio)
}

func (s *Summary) targetOf(c curve) target {
	short, enough := c.crossing(s.sweep.TargetPSNR)
	if enough == nil {
		return target{}
	}
	return target{enough.first.Ratio, short == nil}
}

// A targetTable has a column a series. Its rows start with their label.
type targetTable struct {
	PSNR float64
	Rows [][]string
	// Omitted counts the images without a row.
	Omitted int
	// Notes explain the words in the cells.
	Notes []string
}

// targetTable has a row for the set, unless it is one image, then for at most limit images.
func (s *Summary) targetTable(limit int) *targetTable {
	table := &targetTable{PSNR: s.sweep.TargetPSNR, Omitted: max(len(s.images)-limit, 0)}
	var lowest, unreached bool
	add := func(label string, curves map[series]curve) {
		row := []string{label}
		for _, key := range s.series {
			t := s.targetOf(curves[key])
			row, lowest, unreached = append(row, t.String()), lowest || t.lowest, unreached || !t.reached()
		}
		table.Rows = append(table.Rows, row)
	}
	if len(s.images) > 1 {
		add("mean of the set", s.set)
	}
	for _, name := range s.images[:len(s.images)-table.Omitted] {
		add(TerminalText(name), s.byImage[name])
	}
	if lowest {
		table.Notes = append(table.Notes, "or less: that is the lowest ratio tried; give lower --ratios to find the least")
	}
	if unreached {
		highest := formatRatio(s.ratios[len(s.ratios)-1])
		table.Notes = append(table.Notes, "none: no ratio tried, up to "+highest+", reaches the target")
	}
	return table
}

func (s *Summary) writeTargets(w io.Writer) error {
	number := func(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
	records := [][]string{{"scope", "input", "method", "sensing", "target_psnr", "ratio", "lowest_tried"}}
	add := func(scope, image string, curves map[series]curve) {
		for _, key := range s.series {
			t, ratio := s.targetOf(curves[key]), ""
			if t.reached() {
				ratio = number(t.ratio)
			}
			records = append(records, []string{
				scope, CSVText(image), key.method, key.sensing, number(s.sweep.TargetPSNR), ratio, strconv.FormatBool(t.lowest),
			})
		}
	}
	add("set", "", s.set)
	for _, name := range s.images {
		add("image", name, s.byImage[name])
	}
	return csv.NewWriter(w).WriteAll(records)
}
