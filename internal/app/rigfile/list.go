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
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// A Label is the comment at the top of an index list: how its patterns were made.
type Label struct {
	Width, Height int
	Sensing       measure.Sensing
	Encoding      instrument.Encoding
	PixelOrder    measure.PixelOrder
	IndexBase     int
	// Block and Seed are those of an adaptive scan, and After counts its earlier readings.
	Block, After int
	Seed         uint64
}

const (
	labelFormat = "# parnes patterns --size %dx%d --sensing %s --encoding %s --pixel-order %s --index-base %d"
	// roundFormat follows it for an adaptive scan.
	roundFormat = " --block %d --seed %d after %d readings"
)

// writeList writes the index of each pattern on a line of its own, under a label.
func (e *Export) writeList(w io.Writer) error {
	r, out := e.Rig, bufio.NewWriter(w)
	fmt.Fprintf(out, labelFormat, r.Width, r.Height, r.Patterns.Sensing, r.Encoding,
		cmp.Or(r.Patterns.PixelOrder, measure.ByRows), e.IndexBase)

	if m := r.Earlier; m != nil {
		fmt.Fprintf(out, roundFormat, m.Block, m.Seed, len(m.Rows[0]))
	} else if adapts(r.Patterns.Sensing) {
		fmt.Fprintf(out, roundFormat, e.Slides.Block(), r.Patterns.Seed, 0)
	}
	fmt.Fprintln(out)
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
	text := strings.NewReader(strings.Trim(line, "\ufeff\"\r\n ,;") + "\n") // as a spreadsheet saves it again
	_, err := fmt.Fscanf(text, labelFormat, &l.Width, &l.Height, &l.Sensing, &l.Encoding, &l.PixelOrder, &l.IndexBase)
	if err == nil && adapts(l.Sensing) {
		_, err = fmt.Fscanf(text, roundFormat, &l.Block, &l.Seed, &l.After)
	}
	if err == nil {
		_, err = fmt.Fscanf(text, "\n")
	}
	return l, err == nil && l.Width > 0 && l.Height > 0 && (l.IndexBase == 0 || l.IndexBase == 1)
}

func adapts(name measure.Sensing) bool {
	kind := sensing.Lookup(name)
	return kind != nil && kind.Adapts
}
