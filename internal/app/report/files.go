package report

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

const (
	pageFile    = "report.html"
	targetsFile = "targets.csv"
)

// Files returns the names of the files that WriteFiles may write.
func Files() []string {
	names := []string{pageFile, targetsFile}
	for _, m := range measures {
		names = append(names, m.file+".png", m.file+".svg")
	}
	return names
}

// WriteFiles writes the charts, the page and, if there is a target, the ratios
// that reach it into an existing folder. It writes nothing if there are no scores.
func (s *Summary) WriteFiles(dir string) error {
	if len(s.images) == 0 {
		return nil
	}
	var figures []figure
	for _, m := range measures {
		svg, err := s.writeChart(m, filepath.Join(dir, m.file))
		if err != nil {
			return err
		}
		figures = append(figures, chartFigure(m, svg))
	}
	targets := filepath.Join(dir, targetsFile)
	if s.sweep.TargetPSNR != 0 {
		if err := atomicfile.Write(targets, s.writeTargets); err != nil {
			return err
		}
	} else if err := os.Remove(targets); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err // an earlier run's would pass for this one's
	}
	return atomicfile.Write(filepath.Join(dir, pageFile), func(w io.Writer) error { return s.writePage(w, figures) })
}

// writeChart writes stem.png and stem.svg, and returns the latter.
func (s *Summary) writeChart(m measure, stem string) ([]byte, error) {
	c, err := s.newChart(m)
	if err != nil {
		return nil, err
	}
	if _, err := writeDrawn(stem+".png", c.png); err != nil {
		return nil, err
	}
	return writeDrawn(stem+".svg", c.svg)
}

func writeDrawn(path string, draw func() ([]byte, error)) (data []byte, err error) {
	err = atomicfile.Write(path, func(w io.Writer) error {
		if data, err = draw(); err == nil {
			_, err = w.Write(data)
		}
		return err
	})
	return data, err
}
