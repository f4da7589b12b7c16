package tiff

import (
	"errors"
	"io"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// A decoder holds what the blocks of a page share.
type decoder struct {
	*page
	decompressor
	// planes has a pixel's leading samples: its colours, then any alpha.
	planes   [][]float64
	raw, tmp []byte
	values   []float64
}

func (p *page) decode() (*raster.Pixels, error) {
	blocks, err := p.blocks()
	if err != nil {
		return nil, err
	}
	n := p.Width * p.Height
	pixels := p.NewPixels(p.hasAlpha)
	d := &decoder{
		page: p, raw: make([]byte, p.rowBytes()), tmp: make([]byte, p.rowBytes()),
		values: make([]float64, p.blockWidth*p.interleaved),
	}
	defer d.close()
	for c := range p.colours {
		if c < p.Channels {
			d.planes = append(d.planes, pixels.Colour[c*n:][:n])
		} else {
			d.planes = append(d.planes, make([]float64, n))
		}
	}
	if p.hasAlpha {
		d.planes = append(d.planes, pixels.Alpha)
	}
	for _, b := range blocks {
		if b.first >= len(d.planes) {
			break
		}
		if err := d.readBlock(b); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errShortBlock
		} else if err != nil {
			return nil, err
		}
	}
	return pixels, p.interpret(pixels, d.planes)
}

// readBlock streams a block row by row, so that a page in one strip needs no
// second copy.
func (d *decoder) readBlock(b block) error {
	r, err := d.decompress(b)
	if err != nil {
		return err
	}
	width := min(d.blockWidth, d.Width-b.x)
	planes := d.planes[b.first:min(b.first+d.interleaved, len(d.planes))]
	for y := range d.rowsIn(b) {
		if _, err := io.ReadFull(r, d.raw); err != nil {
			return err
		}
		d.unpackRow()
		raster.Deinterleave(planes, (b.y+y)*d.Width+b.x, d.values[:width*d.interleaved], d.interleaved)
	}
	if d.compression == deflate || d.compression == oldDeflate || d.compression == zstandard {
		// Their checksums are verified at the end of the stream.
		_, err = io.Copy(io.Discard, io.LimitReader(r, int64(d.blockHeight-d.rowsIn(b))*int64(len(d.raw))+1))
	}
	return err
}
