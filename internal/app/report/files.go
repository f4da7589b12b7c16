package report

import (
	"bytes"
	"context"
	"image/png"
	"io"
	"math"
	"path"

	"gonum.org/v1/plot/vg"
)

const (
	// PageFile is the name of the web page.
	PageFile    = "report.html"
	targetsFile = "targets.csv"
)

// Files returns the names of the files that WriteFiles may write.
func Files() []string {
	names := []string{PageFile, targetsFile}
	for _, m := range measures {
		names = append(names, m.file+".png", m.file+".svg")
	}
	return names
}

// Begins reports whether head, the first few kilobytes of a file with one of those
// names, is such as a report's.
func Begins(name string, head []byte) bool {
	switch {
	case name == PageFile:
		return bytes.Contains(head, []byte("<title>parnes sweep: "))
	case name == targetsFile:
		return bytes.HasPrefix(head, []byte("scope,input,method,sensing,target_psnr,ratio"))
	case path.Ext(name) == ".svg":
		return bytes.Contains(head, []byte("Plotinum VG")) && bytes.Contains(head, []byte(">sampling ratio<"))
	}
	size, err := png.DecodeConfig(bytes.NewReader(head))
	return err == nil && size.Width == int(math.Round(float64(chartWidth/vg.Inch*chartDPI)))
}

// A Folder is where a report goes.
type Folder interface {
	WriteFile(ctx context.Context, name string, content func(io.Writer) error) error
	// RemoveFile removes what an earlier WriteFile wrote, if anything.
	RemoveFile(name string) error
}

// WriteFiles writes the charts, the page and, if there is a target, the ratios that
// reach it. It removes those of an earlier report that it has nothing to replace
// with, since they would pass for this one's.
func (s *Summary) WriteFiles(ctx context.Context, folder Folder) error {
	contents, err := s.contents()
	if err != nil {
		return err
	}
	for _, name := range Files() {
		if content, ok := contents[name]; ok {
			err = folder.WriteFile(ctx, name, content)
		} else {
			err = folder.RemoveFile(name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// contents returns the function that writes each file, by its name.
func (s *Summary) contents() (map[string]func(io.Writer) error, error) {
	contents := map[string]func(io.Writer) error{}
	if len(s.images) == 0 {
		return contents, nil
	}
	var figures []figure
	for _, m := range measures {
		c, err := s.newChart(m)
		if err != nil {
			return nil, err
		}
		svg, err := c.svg()
		if err != nil {
			return nil, err
		}
		figures = append(figures, chartFigure(m, svg))
		contents[m.file+".png"] = c.writePNG
		contents[m.file+".svg"] = func(w io.Writer) error {
			_, err := w.Write(svg)
			return err
		}
	}
	if s.sweep.TargetPSNR != 0 {
		contents[targetsFile] = s.writeTargets
	}
	contents[PageFile] = func(w io.Writer) error { return s.writePage(w, figures) }
	return contents, nil
}
