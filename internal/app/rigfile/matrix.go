package rigfile

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

func (l *loader) loadMatrix(ctx context.Context) error {
	if info, err := os.Stat(l.Matrix); err == nil && (info.IsDir() || IsPicture(l.Matrix)) {
		if err := l.refusePixelOrder(); err != nil {
			return err
		}
		return l.loadPictures(ctx, info.IsDir())
	}
	a, err := arrayfile.ReadContext(ctx, l.Matrix, arrayfile.Options{Matrix: true, Warn: l.warn})
	if err != nil {
		return err
	}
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
	case len(a.Shape) < 2:
		r.Patterns.Matrix = mat.NewDense(1, len(a.Data), a.Data)
		return nil
	case len(a.Shape) == 2:
		r.Patterns.Matrix = mat.NewDense(a.Shape[0], a.Shape[1], a.Data)
		return nil
	case first == last:
		return fmt.Errorf("%s: cannot tell the patterns of %d×%d pixels in a %s array; save a table with one pattern to a row",
			l.Matrix, width, height, a.Size())
	case first:
		r.Patterns.Matrix = mat.NewDense(a.Shape[0], width*height, a.Data)
	default:
		r.Patterns.Matrix = mat.DenseCopyOf(mat.NewDense(width*height, a.Shape[2], a.Data).T())
	}
	return l.refusePixelOrder()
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
