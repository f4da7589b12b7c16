package rigfile

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
	"github.com/parnes-cs/parnes/measure"
)

const (
	// maxEntries bounds a matrix.
	maxEntries = arrayfile.DefaultMaxValues
	// wholeBytes is the size above which an array is read a pattern at a time. Its type may be
	// much wider than its entries need.
	wholeBytes = 256 << 20
)

func (l *loader) loadMatrix(ctx context.Context) error {
	if info, err := os.Stat(l.Matrix); err == nil && (info.IsDir() || IsPicture(l.Matrix)) {
		if err := l.refusePixelOrder(); err != nil {
			return err
		}
		return l.loadPictures(ctx, info.IsDir())
	}
	a, err := arrayfile.Open(ctx, l.Matrix, arrayfile.Options{Matrix: true, Warn: l.warn})
	if err != nil {
		return err
	}
	defer a.Close()
	r := &l.rig
	if r.Width == 0 && r.Patterns.Block == 0 && len(a.Shape) == 3 {
		l.sizeOfStack(a.Shape)
	}
	if r.Width == 0 {
		return instrument.ErrNoSize
	}
	width, height := cmp.Or(r.Patterns.Block, r.Width), cmp.Or(r.Patterns.Block, r.Height)
	first := len(a.Shape) == 3 && a.Shape[1] == height && a.Shape[2] == width
	last := len(a.Shape) == 3 && a.Shape[0] == height && a.Shape[1] == width
	switch {
	case len(a.Shape) <= 2:
		return l.readPatterns(a, 0)
	case first == last:
		return fmt.Errorf("%s: cannot tell the patterns of %d×%d pixels in a %s array; "+
			"save a table with one pattern to a row",
			l.Matrix, width, height, (&arrayfile.Array{Shape: a.Shape}).Size())
	case first:
		return cmp.Or(l.readPatterns(a, 0), l.refusePixelOrder())
	}
	return cmp.Or(l.readPatterns(a, 2), l.refusePixelOrder())
}

// readPatterns sets the matrix from an array that has a pattern at each index of an axis.
func (l *loader) readPatterns(a *arrayfile.Source, axis int) error {
	count, entries := 1, 1
	for _, side := range a.Shape {
		entries *= side
	}
	if len(a.Shape) > 1 {
		count = a.Shape[axis]
	}
	if entries > maxEntries {
		return fmt.Errorf("%s: the patterns have %d values, more than the %d allowed; use fewer or smaller ones",
			l.Matrix, entries, maxEntries)
	}
	rows := compact.NewBuilder(count, entries/count)
	if count == 1 || entries*a.DType.Size() <= wholeBytes {
		all, err := a.All()
		if err != nil {
			return err
		}
		if axis > 0 {
			all = all.Permute(2, 0, 1)
		}
		rows.AddRuns(all.Runs)
	}
	for rows.Rows() < count {
		pattern, err := a.Slice(axis, rows.Rows())
		if err != nil {
			return err
		}
		rows.AddRuns(pattern.Runs)
	}
	l.rig.Patterns.CompactMatrix = rows.Matrix()
	return nil
}

func (l *loader) refusePixelOrder() error {
	if l.rig.Patterns.PixelOrder == measure.ByColumns {
		return fmt.Errorf("%s is a stack of images, which shows where each pixel lies; leave out --pixel-order", l.Matrix)
	}
	return nil
}

// sizeOfStack sets the size if only one end of the shape can count the patterns: the one
// that matches the readings, or else the one that leaves the patterns square.
func (l *loader) sizeOfStack(shape []int) {
	matches := func(count int) bool {
		return slices.Contains(l.readings, count) || slices.Contains(l.readings, 2*count)
	}
	first, last := matches(shape[0]), matches(shape[2])
	if first == last {
		first, last = shape[1] == shape[2], shape[0] == shape[1]
	}
	if first && !last {
		l.rig.Width, l.rig.Height = shape[2], shape[1]
	} else if last && !first {
		l.rig.Width, l.rig.Height = shape[1], shape[0]
	}
}

// IsPicture reports whether a name is that of an image file, and not of an array.
func IsPicture(path string) bool {
	format, _ := imgio.FormatOf(path)
	return imgio.HasImageExtension(path) && format != imgio.NPY
}
