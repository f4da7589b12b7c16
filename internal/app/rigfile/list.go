package rigfile

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// A Label is the comment at the top of an index list: how its patterns were made.
type Label struct {
	Width, Height int
	Sensing       measure.Sensing
	Encoding      instrument.Encoding
	PixelOrder    measure.PixelOrder
	IndexBase     int
}

const labelFormat = "# parnes patterns --size %dx%d --sensing %s --encoding %s --pixel-order %s --index-base %d\n"

// writeList writes the index of each pattern on a line of its own, under a label.
func (e *Export) writeList(w io.Writer) error {
	r, out := e.Rig, bufio.NewWriter(w)
	fmt.Fprintf(out, labelFormat, r.Width, r.Height, r.Patterns.Sensing, r.Encoding,
		cmp.Or(r.Patterns.PixelOrder, measure.ByRows), e.IndexBase)
	for _, row := range e.Slides.Rows() {
		fmt.Fprintln(out, row+e.IndexBase)
	}
	return out.Flush()
}

// ReadLabel returns the label of the list at path, if it has one. The error is that of a
// file of numbers that cannot be read.
func ReadLabel(path string) (label Label, ok bool, err error) {
	// A pipe can be read only once, and that is for its numbers.
	if !isRegular(path) || IsPicture(path) {
		return Label{}, false, nil
	}
	a, err := arrayfile.Read(path, arrayfile.Options{Matrix: true, MaxValues: 4 * maxImages})
	if err != nil {
		return Label{}, false, err
	}
	label, ok = parseLabel(a.Comment)
	return label, ok, nil
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func parseLabel(line string) (l Label, ok bool) {
	line = strings.Trim(line, "\ufeff\"\r\n ,;") + "\n" // as a spreadsheet saves it again
	_, err := fmt.Sscanf(line, labelFormat, &l.Width, &l.Height, &l.Sensing, &l.Encoding, &l.PixelOrder, &l.IndexBase)
	return l, err == nil && l.Width > 0 && l.Height > 0 && (l.IndexBase == 0 || l.IndexBase == 1)
}
