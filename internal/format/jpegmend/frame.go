package jpegmend

import (
	"iter"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

var errHeader = raster.Damaged("a JPEG's frame, scan or Huffman table has a bad header")

// A block holds the quantised coefficients of 8×8 samples, in zigzag order.
type block [64]int16

// A component is luma, a chroma or an ink.
type component struct {
	id byte
	// across and down count its blocks in one unit.
	across, down int
	// blocks covers whole units, row by row.
	blocks []block

	// The state of the scan in progress.
	dc, ac *huffman
	lastDC int
}

// A frame is a picture, which is cut into units of some blocks of each component.
type frame struct {
	progressive   bool
	width, height int
	components    []*component
	// across and down are the largest of any component.
	across, down int
}

func parseFrame(s segment) (frame, error) {
	b := s.body
	if len(b) < 9 || b[5] > 4 || len(b) != 6+3*int(b[5]) {
		return frame{}, errHeader
	}
	f := frame{progressive: s.marker == progressiveFrame, height: bigEndian(b[1:]), width: bigEndian(b[3:])}
	for b = b[6:]; len(b) > 0; b = b[3:] {
		c := &component{id: b[0], across: int(b[1] >> 4), down: int(b[1] & 15)}
		if min(c.across, c.down) < 1 || max(c.across, c.down) > 4 {
			return frame{}, errHeader
		}
		f.components, f.across, f.down = append(f.components, c), max(f.across, c.across), max(f.down, c.down)
	}
	return f, nil
}

func (f *frame) component(id byte) *component {
	for _, c := range f.components {
		if c.id == id {
			return c
		}
	}
	return nil
}

// size counts the units.
func (f *frame) size() (columns, rows int) {
	return ceil(f.width, 8*f.across), ceil(f.height, 8*f.down)
}

func ceil(a, b int) int { return (a + b - 1) / b }

// A place is a block of a scan, and the number of its unit.
type place struct {
	unit int
	*component
	*block
}

// order yields the blocks of a scan of the given components. A component on its
// own has a unit for each block, and no blocks beyond the picture.
func (f *frame) order(components []*component) iter.Seq[place] {
	columns, rows := f.size()
	if c := components[0]; len(components) == 1 {
		return func(yield func(place) bool) {
			across, down := ceil(f.width*c.across, 8*f.across), ceil(f.height*c.down, 8*f.down)
			for i := range across * down {
				if !yield(place{i, c, &c.blocks[i/across*columns*c.across+i%across]}) {
					return
				}
			}
		}
	}
	return func(yield func(place) bool) {
		for unit := range columns * rows {
			for _, c := range components {
				for i := range c.across * c.down {
					x, y := unit%columns*c.across+i%c.across, unit/columns*c.down+i/c.across
					if !yield(place{unit, c, &c.blocks[y*columns*c.across+x]}) {
						return
					}
				}
			}
		}
	}
}
