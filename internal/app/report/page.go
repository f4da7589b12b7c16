package report

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
)

//go:embed page.html
var pageTemplate string

// Limits that keep the page quick to open however large the sweep is.
const (
	imagesInPage   = 500
	failuresInPage = 100
	warningsInPage = 5
)

// A page is what page.html shows.
type page struct {
	Answer, Against         string
	Scope, LeftOut          string
	Basis, Footnote         string
	Series                  []string
	HasYardstick, HasTrials bool
	Charts                  []figure
	Means                   []meanTable
	Times                   []string
	Target                  *targetTable
	Gallery                 []exhibit
	Images                  int
	Warnings, Failures      remarkList
}

type figure struct {
	Source           template.URL
	Alt, Title, Note string
}

type meanTable struct {
	Title string
	Rows  []meanRow
}

type meanRow struct {
	Ratio string
	Cells []meanCell
}

type meanCell struct {
	Mean, Range string
	Best        bool
}

// A remarkList has each text once, with the images that it is about.
type remarkList struct {
	Shown   []Remark
	Omitted int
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
	t, err := template.New(PageFile).Parse(pageTemplate)
	if err != nil {
		return err
	}
	_, hasYardstick := s.set[yardstick]
	p := page{
		Scope: s.scope(), LeftOut: s.leftOut(), HasYardstick: hasYardstick, HasTrials: s.mostTrials() > 1,
		Charts: charts, Gallery: s.gallery(), Images: len(s.images),
		Warnings: listRemarks(s.sweep.Warnings, warningsInPage), Failures: listRemarks(s.sweep.Failures, failuresInPage),
	}
	p.Answer, p.Against = s.answer()
	p.Basis, p.Footnote = s.basis(), s.footnote()
	for _, key := range s.series {
		p.Series, p.Times = append(p.Series, s.label(key)), append(p.Times, s.timeOf(key))
	}
	for _, m := range measures {
		p.Means = append(p.Means, s.meanTable(m))
	}
	if s.sweep.TargetPSNR != 0 {
		p.Target = s.targetTable(imagesInPage)
	}
	return t.Execute(w, p)
}

func (s *Summary) meanTable(m measure) meanTable {
	table := meanTable{Title: m.axis}
	for _, ratio := range s.ratios {
		row := meanRow{Ratio: s.rowLabel(ratio)}
		for _, key := range s.series {
			cell := meanCell{Mean: "failed"}
			if p, ok := s.set[key].at(ratio); ok && !p.hasMean() {
				cell.Mean = p.instead()
			} else if v := m.of(p); ok {
				cell = meanCell{Mean: fmt.Sprintf("%.*f", m.decimals, v.mean), Best: s.leads(key, p, m)}
				if v.lo < v.hi {
					cell.Range = fmt.Sprintf("%.*f to %.[1]*[3]f", m.decimals, v.lo, v.hi)
				}
			}
			row.Cells = append(row.Cells, cell)
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// listRemarks shows at most limit texts, the commonest first.
func listRemarks(remarks []Remark, limit int) remarkList {
	var texts []string
	images := map[string][]string{}
	for _, r := range remarks {
		if images[r.Text] = append(images[r.Text], r.Image); len(images[r.Text]) == 1 {
			texts = append(texts, r.Text)
		}
	}
	slices.SortStableFunc(texts, func(a, b string) int { return len(images[b]) - len(images[a]) })
	list := remarkList{Omitted: max(len(texts)-limit, 0)}
	for _, text := range texts[:len(texts)-list.Omitted] {
		list.Shown = append(list.Shown, Remark{listNames(images[text]), TerminalText(text)})
	}
	return list
}
