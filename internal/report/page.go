package report

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"math"
)

//go:embed page.html
var pageTemplate string

// Limits that keep the page quick to open however large the sweep is.
const (
	imagesInPage   = 500
	failuresInPage = 100
)

// A page is what page.html shows.
type page struct {
	Scope, Verdict string
	Series         []string
	Charts         []figure
	Means          []meanRow
	HasTrials      bool
	HasExact       bool
	Target         *targetTable
	Gallery        []exhibit
	Images         int
	Failures       []Failure
	MoreFailures   int
}

type figure struct {
	Source           template.URL
	Alt, Title, Note string
}

type meanRow struct {
	Ratio string
	Cells []meanCell
}

type meanCell struct {
	PSNR, SSIM, Range, Remark string
	Best                      bool
}

type targetTable struct {
	PSNR    float64
	Rows    [][]string
	Omitted int
	Note    string
}

func dataURL(mediaType string, data []byte) template.URL {
	return template.URL("data:" + mediaType + ";base64," + base64.StdEncoding.EncodeToString(data))
}

func (s *Summary) chartFigure(m measure, svg []byte) figure {
	return figure{
		Source: dataURL("image/svg+xml", svg),
		Alt:    "Chart of " + m.axis + " against sampling ratio. The table of means has the same figures.",
	}
}

func (s *Summary) writePage(w io.Writer, charts []figure) error {
	// Parsing here keeps the work out of the start of every other command.
	t, err := template.New(pageFile).Parse(pageTemplate)
	if err != nil {
		return err
	}
	p := page{
		Scope: s.scope(), Verdict: s.verdict(), Charts: charts, HasTrials: s.trials > 1, HasExact: s.hasExactBesideMeans(),
		Gallery: s.gallery(), Images: len(s.images), MoreFailures: max(len(s.sweep.Failures)-failuresInPage, 0),
	}
	for _, key := range s.series {
		p.Series = append(p.Series, key.String())
	}
	for _, ratio := range s.ratios {
		p.Means = append(p.Means, s.meanRow(ratio))
	}
	if s.sweep.TargetPSNR != 0 {
		rows, omitted := s.targetRows(imagesInPage)
		p.Target = &targetTable{s.sweep.TargetPSNR, rows, omitted, s.unreached(rows)}
	}
	for _, f := range s.sweep.Failures[:len(s.sweep.Failures)-p.MoreFailures] {
		p.Failures = append(p.Failures, Failure{TerminalText(f.Image), TerminalText(f.Error)})
	}
	return t.Execute(w, p)
}

func (s *Summary) meanRow(ratio float64) meanRow {
	row := meanRow{Ratio: formatRatio(ratio)}
	best, _ := s.bestAt(ratio, func(series) bool { return true })
	for _, key := range s.series {
		p, ok := s.set[key].at(ratio)
		cell := meanCell{PSNR: "failed"}
		if ok {
			cell = meanCell{PSNR: formatPSNR(p.psnr.mean), Remark: s.remark(p), Best: p.psnr.mean == best && len(s.series) > 1}
		}
		if ok && !p.allExact() {
			cell.SSIM = fmt.Sprintf("%.4f", p.ssim.mean)
			if p.trials > 1 {
				cell.Range = fmt.Sprintf("%.2f to %.2f", p.psnr.lo, p.psnr.hi)
			}
		}
		row.Cells = append(row.Cells, cell)
	}
	return row
}

// bestAt returns the highest mean PSNR at a ratio among some series.
func (s *Summary) bestAt(ratio float64, among func(series) bool) (best float64, found bool) {
	best = math.Inf(-1)
	for _, key := range s.series {
		if p, ok := s.set[key].at(ratio); ok && among(key) {
			best, found = max(best, p.psnr.mean), true
		}
	}
	return best, found
}

// verdict says in a sentence how the yardstick fares.
func (s *Summary) verdict() string {
	wins, compared := 0, 0
	for _, p := range s.set[yardstick] {
		if best, ok := s.bestAt(p.first.Ratio, func(key series) bool { return key != yardstick }); ok {
			if compared++; p.psnr.mean > best {
				wins++
			}
		}
	}
	switch {
	case compared == 0:
		return ""
	case wins == 0:
		return "Here it is not ahead at any ratio."
	case wins == compared:
		return "Here it is ahead at every ratio."
	}
	return fmt.Sprintf("Here it is ahead at %d of %d ratios.", wins, compared)
}
