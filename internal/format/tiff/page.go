package tiff

import (
	"cmp"
	"fmt"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// A page is one image of a file.
type page struct {
	raster.File
	dir    *directory
	sample sampleType
	layout
	colourModel
	compression, predictor int
	// allSamples makes each sample of a pixel a channel, where it can be one.
	allSamples bool
	// shift is added to the offsets of the blocks.
	shift uint64
}

func newPage(d *directory, allSamples bool) (*page, error) {
	p := &page{dir: d, compression: d.int(tagCompression, uncompressed), allSamples: allSamples}
	p.File = raster.File{
		Width: d.int(tagWidth, 0), Height: d.int(tagHeight, 0), Orientation: d.int(tagOrientation, 1), Decode: p.decode,
	}
	if p.Width == 0 || p.Height == 0 {
		return nil, raster.Damaged("the TIFF page has no size")
	}
	if slices := d.int(tagImageDepth, 1); slices > 1 {
		return nil, raster.Unsupported(fmt.Sprintf("TIFF volume of %d slices", slices))
	}
	for _, read := range []func() error{p.readSampleType, p.readColourModel, p.checkCompression, p.readLayout} {
		if err := read(); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// A layout cuts a page into separately compressed blocks: strips or tiles.
type layout struct {
	// samples counts a pixel's samples, and interleaved those of them in one block.
	samples, interleaved    int
	blockWidth, blockHeight int
	tiled                   bool
}

func (p *page) rowBytes() int { return (p.blockWidth*p.interleaved*p.sample.bits + 7) / 8 }

func (p *page) readLayout() error {
	d := p.dir
	if p.tiled = d.has(tagTileWidth); p.tiled {
		p.blockWidth, p.blockHeight = d.int(tagTileWidth, 0), d.int(tagTileHeight, 0)
	} else {
		p.blockWidth, p.blockHeight = p.Width, min(cmp.Or(d.int(tagRowsPerStrip, 0), p.Height), p.Height)
	}
	// These bounds keep a few bytes of header from asking for gigabytes of buffers.
	const slack = 4096
	width, height := float64(p.Width), float64(p.Height)
	blockWidth, blockHeight := float64(p.blockWidth), float64(p.blockHeight)
	if area := blockWidth * blockHeight; area == 0 || area > 4*width*height+slack*slack ||
		blockWidth > 2*width+slack || blockHeight > 2*height+slack {
		return raster.Damaged(fmt.Sprintf("a %d×%d TIFF has tiles of %d×%d", p.Width, p.Height, p.blockWidth, p.blockHeight))
	}
	if samples := int64(p.blockWidth) * int64(p.interleaved); samples > 1<<24 {
		return raster.Unsupported(fmt.Sprintf("TIFF with %d samples in one row", samples))
	}
	return nil
}

// A block is a strip or a tile.
type block struct {
	offset, size uint64
	// x and y are its corner in the page, and first is its first sample of a pixel.
	x, y, first int
}

// blocks lists the blocks, and checks that the file has them.
func (p *page) blocks() ([]block, error) {
	across, down := (p.Width+p.blockWidth-1)/p.blockWidth, (p.Height+p.blockHeight-1)/p.blockHeight
	n := across * down * p.samples / p.interleaved
	offsetTag, sizeTag := tagStripOffsets, tagStripByteCounts
	if p.dir.has(tagTileOffsets) {
		offsetTag, sizeTag = tagTileOffsets, tagTileByteCounts
	}
	offsets, sizes := p.dir.list(offsetTag, n), p.dir.list(sizeTag, n)
	if p.dir.err != nil {
		return nil, p.dir.err
	}
	if len(offsets) < n || len(sizes) < n && p.compression != uncompressed {
		return nil, raster.Damaged(fmt.Sprintf("the TIFF needs %d strips or tiles and lists %d",
			n, min(len(offsets), len(sizes))))
	}
	blocks := make([]block, n)
	for i := range blocks {
		b := &blocks[i]
		b.x, b.y, b.first = i%across*p.blockWidth, i/across%down*p.blockHeight, i/(across*down)
		if b.offset = offsets[i] + p.shift; offsets[i] == 0 {
			return nil, raster.Unsupported("sparse or unfinished TIFF, with strips or tiles left out")
		}
		if i < len(sizes) {
			b.size = sizes[i]
		}
		// Old programs leave out the sizes of uncompressed strips.
		if need := uint64(p.rowsIn(*b)) * uint64(p.rowBytes()); p.compression == uncompressed {
			if b.size != 0 && b.size < need {
				return nil, errShortBlock
			}
			b.size = need
		}
		if !raster.Holds(p.dir.src, b.offset, b.size) {
			return nil, raster.ErrTruncated
		}
	}
	return blocks, nil
}

var errShortBlock = raster.Damaged("a TIFF strip or tile has too few pixels")

// rowsIn counts the rows of a block that lie inside the page.
func (p *page) rowsIn(b block) int { return min(p.blockHeight, p.Height-b.y) }
