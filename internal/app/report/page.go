package report

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"

	"github.com/dustin/go-humanize/english"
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
	Mean, Range, Remark string
	Best                bool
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

func chartFigure(m measure, svg []byte) figure {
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

// meanRow has a cell for each series and measure.
func (s *Summary) meanRow(ratio float64) meanRow {
	row := meanRow{Ratio: formatRatio(ratio)}
	for _, key := range s.series {
		p, ok := s.set[key].at(ratio)
		if !ok {
			row.Cells = append(row.Cells, meanCell{Mean: "failed"}, meanCell{})
			continue
		}
		psnr := meanCell{Mean: formatPSNR(p.psnr.mean), Remark: s.remark(p)}
		ssim := meanCell{Mean: fmt.Sprintf("%.4f", p.ssim.mean)}
		if p.trials > 1 && !p.allExact() {
			psnr.Range = fmt.Sprintf("%.2f to %.2f", p.psnr.lo, p.psnr.hi)
		}
		psnr.Best, ssim.Best = s.leads(key, p, psnrMeasure), s.leads(key, p, ssimMeasure)
		row.Cells = append(row.Cells, psnr, ssim)
	}
	return row
}

// leads reports whether a series' point has rivals at its ratio, and is above them all.
func (s *Summary) leads(key series, p point, m measure) bool {
	rivals := 0
	for _, other := range s.series {
		if rival, ok := s.set[other].at(p.first.Ratio); ok && other != key {
			if rivals++; m.of(rival).mean >= m.of(p).mean {
				return false
			}
		}
	}
	return rivals > 0
}

// verdict says in a sentence how the yardstick fares.
func (s *Summary) verdict() string {
	points := s.set[yardstick]
	if len(points) == 0 || len(s.series) == 1 {
		return ""
	}
	wins := func(m measure) (n int) {
		for _, p := range points {
			if s.leads(yardstick, p, m) {
				n++
			}
		}
		return n
	}
	return fmt.Sprintf("Here it has the highest PSNR at %d of %s, and the highest SSIM at %d.",
		wins(psnrMeasure), english.Plural(len(points), "ratio", ""), wins(ssimMeasure))
}
