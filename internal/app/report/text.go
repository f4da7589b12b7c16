package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
)

const (
	// seriesInLine keeps a table within a terminal's width.
	seriesInLine = 4
	// imagesInText keeps the means from scrolling out of sight.
	imagesInText = 50
)

// WriteText writes the table of means and, if there is a target, the ratios that
// reach it. It writes nothing if there are no scores.
func (s *Summary) WriteText(w io.Writer) error {
	if len(s.images) == 0 {
		return nil
	}
	var text bytes.Buffer
	fmt.Fprintf(&text, "Mean PSNR and SSIM over %s\n", s.scope())
	s.writeTable(&text, "ratio", s.meanRows())
	if s.hasExactBesideMeans() {
		fmt.Fprintln(&text, "exact: runs that gave back every pixel are counted and left out of the means")
	}
	if s.sweep.TargetPSNR != 0 {
		fmt.Fprintf(&text, "\nSmallest ratio that reaches %g dB\n", s.sweep.TargetPSNR)
		rows, omitted := s.targetRows(imagesInText)
		s.writeTable(&text, "image", rows)
		if omitted > 0 {
			fmt.Fprintf(&text, "and %d more in %s\n", omitted, targetsFile)
		}
		if note := s.unreached(rows); note != "" {
			fmt.Fprintln(&text, note)
		}
	}
	_, err := text.WriteTo(w)
	return err
}

func (s *Summary) meanRows() (rows [][]string) {
	for _, ratio := range s.ratios {
		row := []string{formatRatio(ratio)}
		for _, key := range s.series {
			p, ok := s.set[key].at(ratio)
			switch {
			case !ok:
				row = append(row, "failed")
			case p.allExact():
				row = append(row, strings.TrimSpace("exact "+s.remark(p)))
			default:
				row = append(row, strings.TrimSpace(fmt.Sprintf("%5.2f dB  %.4f %s", p.psnr.mean, p.ssim.mean, s.remark(p))))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *Summary) hasExactBesideMeans() bool {
	return slices.ContainsFunc(s.series, func(key series) bool {
		return slices.ContainsFunc(s.set[key], func(p point) bool { return p.exact > 0 && !p.allExact() })
	})
}

// writeTable writes rows that have a label and then a cell a series.
func (s *Summary) writeTable(text *bytes.Buffer, corner string, rows [][]string) {
	header := []string{corner}
	for _, key := range s.series {
		header = append(header, key.String())
	}
	for first := 1; first < len(header); first += seriesInLine {
		text.WriteByte('\n')
		table := tabwriter.NewWriter(text, 0, 0, 3, ' ', 0)
		for _, row := range append([][]string{header}, rows...) {
			fmt.Fprintf(table, "  %s\t%s\n", row[0], strings.Join(row[first:min(first+seriesInLine, len(row))], "\t"))
		}
		_ = table.Flush() // a buffer does not fail
	}
}
