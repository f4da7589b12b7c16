package rigfile

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
	"github.com/parnes-cs/parnes/measure"
)

func (l *loader) loadRows(ctx context.Context) error {
	a, err := readMarks(ctx, l.Rows, arrayfile.Options{Warn: l.warn, Matrix: true})
	if err != nil {
		return err
	}
	r, lit, sides := &l.rig, slices.Max(a.Data), a.Sides()
	_, labelled := parseLabel(a.Comment)
	twoLevels := !labelled && len(a.Data) > 2 && !slices.ContainsFunc(a.Data, func(v float64) bool {
		return v != 0 && v != lit
	})
	if r.Width == 0 && twoLevels && len(sides) == 2 {
		r.Width, r.Height = sides[1], sides[0]
	} else if r.Width == 0 && len(l.readings) == 2 && min(l.readings[0], l.readings[1]) > 4 && r.Planes == "" &&
		r.Patterns.CompactMatrix == nil && r.Patterns.Sensing != measure.Walsh {
		r.Width, r.Height = l.readings[1], l.readings[0] // a picture with holes, or a spectrum
	}
	switch {
	case r.Width == 0:
		return instrument.ErrNoSize
	case slices.Equal(sides, []int{r.Height, r.Width}) && twoLevels:
		l.setMask(func(x, y int) float64 { return a.Data[y*r.Width+x] })
		return nil
	case !a.IsVector():
		return fmt.Errorf("%s is a %s array, but must be one list of indices, or a mask of %d rows and %d columns with "+
			"only 0 and one other value; pick a column by writing FILE:NUMBER", l.Rows, a.Size(), r.Height, r.Width)
	case twoLevels && l.setMarks(a.Data):
		return nil
	case twoLevels && lit == 1 && len(a.Data) > 8:
		return fmt.Errorf("%s holds %d values that are all 0 or 1, so it is a mask, but of neither the pixels, the columns "+
			"nor the rows of a %d×%d image; check --size", l.Rows, len(a.Data), r.Width, r.Height)
	}
	if err := l.setList(a); err != nil {
		return fmt.Errorf("%s: %w", l.Rows, err)
	}
	return nil
}

// setMarks takes one mark for each pixel, column or row of the image, or row of the
// matrix, and reports whether there are that many.
func (l *loader) setMarks(marks []float64) bool {
	r := &l.rig
	if r.Patterns.CompactMatrix != nil {
		if rows, _ := r.Patterns.CompactMatrix.Dims(); len(marks) != rows {
			return false
		}
		r.Patterns.Rows = []int{}
		for i, mark := range marks {
			if mark != 0 {
				r.Patterns.Rows = append(r.Patterns.Rows, i)
			}
		}
		return true
	}
	switch {
	case len(marks) == r.Width*r.Height && r.Patterns.PixelOrder == measure.ByColumns:
		l.setMask(func(x, y int) float64 { return marks[x*r.Height+y] })
	case len(marks) == r.Width*r.Height:
		l.setMask(func(x, y int) float64 { return marks[y*r.Width+x] })
	case len(marks) == r.Width:
		l.setMask(func(x, _ int) float64 { return marks[x] })
	case len(marks) == r.Height:
		l.setMask(func(_, y int) float64 { return marks[y] })
	}
	return r.Patterns.Mask != nil
}

func (l *loader) setMask(at func(x, y int) float64) {
	mask := make([][]bool, l.rig.Height)
	for y := range mask {
		mask[y] = make([]bool, l.rig.Width)
		for x := range mask[y] {
			mask[y][x] = at(x, y) != 0
		}
	}
	l.rig.Patterns.Mask = mask
}

func (l *loader) setList(a *arrayfile.Array) error {
	if label, ok := parseLabel(a.Comment); ok {
		if err := l.adopt(label); err != nil {
			return err
		}
		l.scaleAsShown()
	}
	opts, count, base := &l.rig.Patterns, l.rig.Width*l.rig.Height, 0
	if opts.CompactMatrix != nil {
		count, _ = opts.CompactMatrix.Dims()
	}
	lo, hi := slices.Min(a.Data), slices.Max(a.Data)
	if l.IndexBase != nil {
		base = *l.IndexBase
	}
	for i, v := range a.Data {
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
		opts.Rows = append(opts.Rows, int(v)-base)
	}
	if l.IndexBase == nil && lo == 1 {
		l.warn(l.Rows + " has a 1 but no 0, and is taken to count from 0; say which with --index-base 0 or 1")
	}
	return nil
}

// scaleAsShown gives a matrix the peak of 1 that its exported images have.
func (l *loader) scaleAsShown() {
	if a := l.rig.Patterns.CompactMatrix; a != nil {
		l.rig.Patterns.CompactMatrix = compact.From(a).PeakOne()
	}
}

// adopt takes the conventions that a list states, unless the user stated others.
func (l *loader) adopt(label Label) error {
	var clash string
	switch r := &l.rig; {
	case label.Width != r.Width || label.Height != r.Height:
		clash = fmt.Sprintf("--size %dx%d", label.Width, label.Height)
	case label.Sensing != r.Patterns.Sensing:
		clash = fmt.Sprintf("--sensing %s", label.Sensing)
	case r.Patterns.PixelOrder != "" && label.PixelOrder != r.Patterns.PixelOrder:
		clash = fmt.Sprintf("--pixel-order %s", label.PixelOrder)
	case l.IndexBase != nil && label.IndexBase != *l.IndexBase:
		clash = fmt.Sprintf("--index-base %d", label.IndexBase)
	default:
		r.Patterns.PixelOrder, l.IndexBase, r.Centre = label.PixelOrder, &label.IndexBase, instrument.Corner
		if r.Encoding == "" {
			r.Encoding = label.Encoding
		}
		return nil
	}
	return fmt.Errorf("the list was made for %s, as its first line says; use the same here", clash)
}
