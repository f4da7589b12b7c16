package job

import (
	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/rigfile"
	"github.com/parnes-cs/parnes/measure"
)

// The inputs that describe an instrument's patterns, named as their flags.
const (
	Matrix Role = "matrix"
	Rows   Role = "rows"
	Masks  Role = "masks"
)

// Patterns say how to read those inputs.
type Patterns struct {
	// Parts holds the NAME that picks a variable or a column of an input.
	Parts     map[Role]string   `json:"parts,omitempty"`
	IndexBase *int              `json:"index_base,omitempty"`
	Centre    instrument.Centre `json:"centre,omitempty"`
}

// sensingFor returns the options for measuring img, with the content of those inputs.
func (w *work) sensingFor(img *imgio.Image) (measure.Options, error) {
	path := func(role Role) string {
		if file, part := w.Inputs[role], w.Patterns.Parts[role]; file != "" && part != "" {
			return file + ":" + part
		}
		return w.Inputs[role]
	}
	files := rigfile.Files{
		Matrix: path(Matrix), Rows: path(Rows), Masks: path(Masks),
		IndexBase: w.Patterns.IndexBase, Centre: w.Patterns.Centre,
	}
	return files.Load(w.Sensing, img.Width, img.Height, w.warn)
}
