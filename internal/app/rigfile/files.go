// Package rigfile reads and writes the files that describe an instrument: its
// matrix, its list or mask of rows, and the folder of patterns to show.
package rigfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// Files name the files that describe an instrument's patterns, as FILE or
// FILE:NAME. Either may be empty.
type Files struct {
	Matrix string
	// Rows is a list of indices, or a mask of the image's size.
	Rows string
	// IndexBase is the index of the first row, or nil if the user did not say.
	IndexBase *int
}

// Load returns opts with the content of the files, for an image of that size.
func (f Files) Load(opts measure.Options, width, height int, warn func(string)) (measure.Options, error) {
	l := loader{f, opts, width, height, warn}
	if f.Matrix != "" {
		if err := l.loadMatrix(); err != nil {
			return opts, err
		}
	}
	if f.Rows != "" {
		if err := l.loadRows(); err != nil {
			return opts, err
		}
	}
	return l.opts, nil
}

type loader struct {
	Files
	opts          measure.Options
	width, height int
	warn          func(string)
}

func (l *loader) loadMatrix() error {
	a, err := arrayfile.Read(l.Matrix, arrayfile.Options{Matrix: true, Warn: l.warn})
	if err != nil {
		return err
	}
	width, height := cmp.Or(l.opts.Block, l.width), cmp.Or(l.opts.Block, l.height)
	first := len(a.Shape) == 3 && a.Shape[1] == height && a.Shape[2] == width
	last := len(a.Shape) == 3 && a.Shape[0] == height && a.Shape[1] == width
	switch {
	case len(a.Shape) < 2:
		l.opts.Matrix = mat.NewDense(1, len(a.Data), a.Data)
	case len(a.Shape) == 2:
		l.opts.Matrix = mat.NewDense(a.Shape[0], a.Shape[1], a.Data)
	case first == last:
		return fmt.Errorf("%s: cannot tell the patterns of %d×%d pixels in a %s array; save a table with one pattern to a row", l.Matrix, width, height, a.Size())
	case l.opts.PixelOrder == measure.ByColumns:
		return fmt.Errorf("%s is a stack of images, which shows where each pixel lies; leave out --pixel-order", l.Matrix)
	case first:
		l.opts.Matrix = mat.NewDense(a.Shape[0], width*height, a.Data)
	default:
		l.opts.Matrix = mat.DenseCopyOf(mat.NewDense(width*height, a.Shape[2], a.Data).T())
	}
	return nil
}

func (l *loader) loadRows() error {
	a, err := arrayfile.Read(l.Rows, arrayfile.Options{Warn: l.warn, Matrix: true})
	if err != nil {
		img, imageErr := imgio.ReadFile(l.Rows, imgio.ReadOptions{Warn: l.warn})
		if imageErr != nil {
			return err
		}
		a = &arrayfile.Array{Shape: []int{img.Height, img.Width}, Data: img.Grey().Pix}
	}
	lit := slices.Max(a.Data)
	twoLevels := !slices.ContainsFunc(a.Data, func(v float64) bool { return v != 0 && v != lit })
	switch {
	case slices.Equal(a.Shape, []int{l.height, l.width}) && twoLevels && len(a.Data) > 2:
		l.setMask(func(x, y int) float64 { return a.Data[y*l.width+x] })
	case a.IsVector() && len(a.Data) == l.width*l.height && twoLevels && len(a.Data) > 2:
		l.setMask(func(x, y int) float64 {
			if l.opts.PixelOrder == measure.ByColumns {
				return a.Data[x*l.height+y]
			}
			return a.Data[y*l.width+x]
		})
	case a.IsVector():
		if err := l.setList(a.Data); err != nil {
			return fmt.Errorf("%s: %w", l.Rows, err)
		}
	default:
		return fmt.Errorf("%s is a %s array, but must be one list of indices, or a mask of %d rows and %d columns with only 0 and one other value; "+
			"pick a column by writing FILE:NUMBER", l.Rows, a.Size(), l.height, l.width)
	}
	return nil
}

func (l *loader) setMask(at func(x, y int) float64) {
	l.opts.Mask = make([][]bool, l.height)
	for y := range l.height {
		l.opts.Mask[y] = make([]bool, l.width)
		for x := range l.width {
			l.opts.Mask[y][x] = at(x, y) != 0
		}
	}
}

func (l *loader) setList(indices []float64) error {
	if label, ok := ReadLabel(l.Rows); ok {
		if err := l.adopt(label); err != nil {
			return err
		}
		l.scaleAsShown()
	}
	count, base := l.width*l.height, 0
	if l.opts.Matrix != nil {
		count, _ = l.opts.Matrix.Dims()
	}
	lo, hi := slices.Min(indices), slices.Max(indices)
	if l.IndexBase != nil {
		base = *l.IndexBase
	}
	for i, v := range indices {
		if v != math.Trunc(v) {
			return fmt.Errorf("entry %d is %v, not a whole number", i+1, v)
		}
		if v < float64(base) || v >= float64(base+count) {
			cure := "check --size"
			if other := float64(1 - base); lo >= other && hi < other+float64(count) {
				cure = fmt.Sprintf("the list seems to count from %v: use --index-base %[1]v", other)
			}
			return fmt.Errorf("entry %d is %v, outside the %d to %d that there are; %s", i+1, v, base, base+count-1, cure)
		}
		l.opts.Rows = append(l.opts.Rows, int(v)-base)
	}
	if l.IndexBase == nil && lo == 1 {
		l.warn(l.Rows + " has a 1 but no 0, and is taken to count from 0; say which with --index-base 0 or 1")
	}
	return nil
}

// scaleAsShown gives a matrix the peak of 1 that its exported images have.
func (l *loader) scaleAsShown() {
	if a := l.opts.Matrix; a != nil {
		if peak := max(-mat.Min(a), mat.Max(a)); peak > 0 {
			a.Apply(func(_, _ int, v float64) float64 { return v / peak }, a)
		}
	}
}

// adopt takes the conventions that a list states, unless the user stated others.
func (l *loader) adopt(label Label) error {
	var clash string
	switch {
	case label.Width != l.width || label.Height != l.height:
		clash = fmt.Sprintf("--size %dx%d", label.Width, label.Height)
	case label.Sensing != l.opts.Sensing:
		clash = fmt.Sprintf("--sensing %s", label.Sensing)
	case l.opts.PixelOrder != "" && label.PixelOrder != l.opts.PixelOrder:
		clash = fmt.Sprintf("--pixel-order %s", label.PixelOrder)
	case l.IndexBase != nil && label.IndexBase != *l.IndexBase:
		clash = fmt.Sprintf("--index-base %d", label.IndexBase)
	default:
		l.opts.PixelOrder, l.IndexBase = label.PixelOrder, &label.IndexBase
		return nil
	}
	return fmt.Errorf("the list was made for %s, as its first line says; use the same here", clash)
}
