package paper

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

var captions = map[Table]string{
	Prox:            "Prox-centre updates",
	Accuracy:        "Accuracy at 100 dB, first rule",
	Sparse:          "Sparse signals, first rule",
	SparseObjective: "Sparse signals, second rule",
	Image:           "Image coefficients, noise of variance 1, second rule",
	ImageLowNoise:   "Image coefficients, noise of variance 0.1, second rule",
}

// Render lays records out as Markdown tables, with the published figure in
// brackets after ours. Of two records for one cell, the later counts.
func Render(records []Record) string {
	var sections []string
	for _, table := range Tables() {
		cells := slices.DeleteFunc(slices.Clone(records), func(r Record) bool { return r.Table != table })
		if len(cells) == 0 {
			continue
		}
		slices.SortStableFunc(cells, func(a, b Record) int {
			return cmp.Or(cmp.Compare(a.N, b.N), cmp.Compare(a.DB, b.DB), cmp.Compare(a.Run, b.Run))
		})
		sections = append(sections, "### "+captions[table]+"\n\n"+markdown(grid(table, cells)))
	}
	return strings.Join(sections, "\n")
}

// grid returns a table's header and rows. Cells that were not measured are empty.
func grid(table Table, records []Record) [][]string {
	header := []string{"solver"}
	var rows []map[string]string
	for _, name := range Solvers(table) {
		row := map[string]string{}
		for _, r := range records {
			for _, e := range r.entries() {
				if !slices.Contains(header, e.heading) {
					header = append(header, e.heading)
				}
				if r.Solver == name {
					row["solver"], row[e.heading] = r.rowName(), e.text
				}
			}
		}
		if len(row) > 0 {
			rows = append(rows, row)
		}
	}
	lines := [][]string{header}
	for _, row := range rows {
		line := make([]string, len(header))
		for i, heading := range header {
			line[i] = row[heading]
		}
		lines = append(lines, line)
	}
	return lines
}

func (r Record) rowName() string {
	if r.OwnRule {
		return r.Solver + " †"
	}
	return r.Solver
}

type entry struct{ heading, text string }

func (r Record) entries() []entry {
	products := r.Products.String()
	if r.Published != 0 {
		products += " (" + r.Published.String() + ")"
	}
	switch {
	case r.Table == Prox:
		return []entry{{fmt.Sprintf("%d×%d", lassoRows(r.N), r.N), products}}
	case r.Table == Accuracy:
		return append([]entry{{"products", products}}, r.errorEntries()...)
	case r.DB != 0:
		return []entry{{fmt.Sprint(r.DB, " dB"), products}}
	}
	return []entry{{fmt.Sprint("run ", r.Run), products}}
}

func (r Record) errorEntries() []entry {
	ours, published := r.Errors.texts(), r.PublishedErrors.texts()
	var entries []entry
	for i, heading := range []string{"‖x‖₁", "‖Ax − b‖₂", "‖x − x⋆‖₁/‖x⋆‖₁", "‖x − x⋆‖∞", "‖x − x⋆‖₂"} {
		entries = append(entries, entry{heading, ours[i] + " (" + published[i] + ")"})
	}
	return entries
}

func (e *Errors) texts() []string {
	if e == nil {
		return slices.Repeat([]string{"–"}, 5)
	}
	short := func(v float64) string { return strconv.FormatFloat(v, 'g', 3, 64) }
	return []string{
		fmt.Sprintf("%.0f", e.L1), short(e.Residual), fmt.Sprintf("%.1e", e.Relative), short(e.Largest), short(e.Distance),
	}
}

// markdown pads the columns, so that the table also reads well as plain text.
func markdown(lines [][]string) string {
	rule := make([]string, len(lines[0]))
	for i := range rule {
		width := 3
		for _, line := range lines {
			width = max(width, utf8.RuneCountInString(line[i]))
		}
		rule[i] = strings.Repeat("-", width)
	}
	var b strings.Builder
	for _, line := range slices.Insert(lines, 1, rule) {
		for i, text := range line {
			fmt.Fprintf(&b, "| %-*s ", len(rule[i]), text)
		}
		b.WriteString("|\n")
	}
	return b.String()
}
