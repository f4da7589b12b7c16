package tiff

import (
	"fmt"
	"io"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// OpenStack reads the description of all the full-size pages of a file or, if
// there is only one, of all its samples.
func OpenStack(src *io.SectionReader) (raster.Stack, error) {
	c, err := openChain(src)
	if err != nil {
		return raster.Stack{}, err
	}
	if c.broken != nil {
		return raster.Stack{}, c.broken
	}
	switch {
	case c.count() == 1:
		p, err := c.page(0, true)
		if err != nil {
			return raster.Stack{}, err
		}
		return raster.OnePage(&p.File), nil
	case c.count() > raster.MaxPlanes:
		return raster.Stack{}, raster.ErrTooManyPlanes
	case len(c.offsets) > 1 && c.count() > len(c.offsets):
		what := fmt.Sprintf("the TIFF announces %d pages and has %d", c.count(), len(c.offsets))
		return raster.Stack{}, raster.Damaged(what)
	}
	return raster.Stack{Pages: c.count(), Page: c.stackPage}, nil
}

// maxPadding bounds the samples that a stack's tiles hold beyond four times its
// pixels. They cost time to decompress, however small the pages are.
const maxPadding = 1 << 30

func (c *chain) stackPage(i int) (*raster.File, error) {
	p, err := c.page(min(i, len(c.offsets)-1), false)
	if err != nil {
		return nil, err
	}
	tile, area := float64(p.blockWidth)*float64(p.blockHeight), float64(p.Width)*float64(p.Height)
	if (tile-4*area)*float64(p.samples)*float64(c.count()) > maxPadding {
		return nil, raster.Unsupported(fmt.Sprintf("TIFF of %d pages whose tiles are far larger than a page", c.count()))
	}
	if i >= len(c.offsets) {
		// ImageJ describes only the first page of a large stack. The others follow it.
		if p.compression != uncompressed || p.tiled {
			return nil, raster.Damaged("the ImageJ stack lacks its further pages")
		}
		p.shift = uint64(i) * uint64(p.Height) * uint64(p.rowBytes()) * uint64(p.samples/p.interleaved)
	}
	if i == 0 {
		p.Warnings = append(p.Warnings, c.doubts(p)...)
	}
	return &p.File, nil
}

// doubts returns the reasons to think that the pages are not one row of planes.
func (c *chain) doubts(first *page) (warnings []string) {
	if first.Width > 1 && first.Width <= min(first.Height, c.count())/2 {
		// This is how tifffile saves an array of height × width × bands.
		warnings = append(warnings, fmt.Sprintf("the file is read as %d planes that are %d pixels wide; "+
			"if it was saved from an array whose last axis counts the planes, save numpy.moveaxis(array, -1, 0)",
			c.count(), first.Width))
	}
	for _, axis := range []string{"channels", "slices", "frames"} {
		if n := imageJCount(first.dir, axis); n > 1 && n < c.count() {
			return append(warnings, fmt.Sprintf(
				"the ImageJ hyperstack has %d %s and a further axis; all %d pages are read in their order", n, axis, c.count()))
		}
	}
	return warnings
}

// keepAllSamples makes a plane of every sample of a pixel, alpha included.
func (p *page) keepAllSamples() {
	p.colours, p.Channels, p.Array = p.samples, p.samples, p.photometric != rgb
	if kind := p.dir.int(tagExtraSamples, 0); kind == premultipliedAlpha || kind == straightAlpha {
		p.Warnings = append(p.Warnings, "the file marks one channel as alpha; it is read as a plane like the others")
	}
	if p.photometric != whiteIsZero {
		p.photometric = blackIsZero
	}
}
