package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"
)

const (
	// TextWidth is the number of a terminal's columns that text keeps within.
	TextWidth = 80
	// labelWidth is the most that an image's name takes of them.
	labelWidth = 30
	// imagesInText keeps the answer from scrolling out of sight.
	imagesInText = 20
)

// Text returns the lines for a terminal: the answer, the table of means and, if
// there is a target, the ratios that reach it. There are none without scores.
func (s *Summary) Text() []string {
	if len(s.images) == 0 {
		return nil
	}
	first, second := s.answer()
	lines := slices.Concat(wrap(first), wrap(second), wrap(s.basis()), wrap(s.caution()))
	lines = slices.Concat(lines, []string{""}, wrap("Mean PSNR and SSIM over "+s.scope()))
	lines = slices.Concat(lines, s.table("ratio", s.meanRows()), wrap(s.footnote()), wrap(s.leftOut()))
	if s.sweep.TargetPSNR == 0 {
		return lines
	}
	targets := s.targetTable(imagesInText)
	lines = append(lines, "", fmt.Sprintf("Smallest ratio that reaches %g dB", targets.PSNR))
	lines = append(lines, s.table("image", targets.Rows)...)
	if targets.Omitted > 0 {
		lines = append(lines, fmt.Sprintf("and %d more in %s", targets.Omitted, targetsFile))
	}
	return append(lines, targets.Notes...)
}

// caution puts the commonest warning beside the answer, which it may bear on.
func (s *Summary) caution() string {
	list := listRemarks(s.sweep.Warnings, 1)
	if len(list.Shown) == 0 {
		return ""
	}
	text := fmt.Sprintf("Warning for %s: %s.", list.Shown[0].Image, list.Shown[0].Text)
	if list.Omitted > 0 {
		text += fmt.Sprintf(" results.csv has %d more.", list.Omitted)
	}
	return text
}

func (s *Summary) meanRows() (rows [][]string) {
	for _, ratio := range s.ratios {
		row := []string{s.rowLabel(ratio)}
		for _, key := range s.series {
			switch p, ok := s.set[key].at(ratio); {
			case !ok:
				row = append(row, "failed")
			case !p.hasMean():
				row = append(row, p.instead())
			default:
				row = append(row, fmt.Sprintf("%5.2f dB %.4f", p.psnr.mean, p.ssim.mean))
			}
		}
		rows = append(rows, row)
	}
	times := []string{"time"}
	for _, key := range s.series {
		times = append(times, s.timeOf(key)+" a run")
	}
	return append(rows, times)
}

// table lays out rows that have a label and then a cell a series. Columns that do
// not fit go into further tables.
func (s *Summary) table(corner string, rows [][]string) (lines []string) {
	const indent, gap = " ", "   "
	header := []string{corner}
	for _, key := range s.series {
		header = append(header, s.label(key))
	}
	rows = append([][]string{header}, rows...)
	widths := make([]int, len(header))
	for _, row := range rows {
		row[0] = Shorten(row[0], labelWidth)
		for i, cell := range row {
			widths[i] = max(widths[i], runewidth.StringWidth(cell))
		}
	}
	for first, end := 1, 1; first < len(header); first = end {
		room := TextWidth - len(indent) - widths[0]
		for ; end < len(header) && (end == first || len(gap)+widths[end] <= room); end++ {
			room -= len(gap) + widths[end]
		}
		lines = append(lines, "")
		for _, row := range rows {
			line := indent + runewidth.FillRight(row[0], widths[0])
			for i := first; i < end; i++ {
				line += gap + runewidth.FillRight(row[i], widths[i])
			}
			lines = append(lines, strings.TrimRight(line, " "))
		}
	}
	return lines
}

// Shorten cuts the middle out of a text that takes more of a terminal's columns than width.
func Shorten(text string, width int) string {
	whole := runewidth.StringWidth(text)
	if whole <= width {
		return text
	}
	head := runewidth.Truncate(text, width/3, "")
	return head + runewidth.TruncateLeft(text, whole-(width-runewidth.StringWidth(head)-len("...")), "...")
}

// wrap breaks a paragraph into lines.
func wrap(text string) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && runewidth.StringWidth(lines[last]+" "+word) <= TextWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, Shorten(word, TextWidth))
		}
	}
	return lines
}
