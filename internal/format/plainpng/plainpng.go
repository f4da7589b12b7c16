// Package plainpng decodes the commonest PNG files, in about half the time that image/png takes: grey or RGB, of 8 or
// 16 bits, opaque and not interlaced. It declines any other file and any damaged one, which image/png then reads or
// explains.
package plainpng

import (
	"bytes"
	"io"

	"github.com/klauspost/compress/zlib"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// bandBytes is the size of the runs of rows that are inflated while the run before is unfiltered.
const bandBytes = 128 << 10

// maxInflation is the most bytes that one byte of a deflate stream can give.
const maxInflation = 1032

// Decode returns the samples of the PNG file that f describes, unless it declines.
func Decode(src *io.SectionReader, f *raster.File) (pixels *raster.Pixels, ok bool) {
	h, deflated, ok := readChunks(src)
	if !ok || h.width != f.Width || h.height != f.Height || h.channels != f.Channels ||
		h.height > len(deflated)*maxInflation/h.rowBytes() {
		return nil, false
	}
	stream := bytes.NewReader(deflated)
	inflated, err := zlib.NewReader(stream)
	if err != nil {
		return nil, false
	}
	pixels = f.NewPixels(false)
	if !h.readRows(inflated, pixels.Colour) {
		return nil, false
	}
	// Only a read past the rows compares the stream's checksum.
	_, err = io.ReadFull(inflated, make([]byte, 1))
	return pixels, err == io.EOF && stream.Len() == 0
}

// readRows fills the planes, on two cores.
func (h header) readRows(inflated io.Reader, planes []float64) bool {
	const inFlight = 3
	size := h.rowBytes()
	perBand := min(max(bandBytes/size, 1), h.height)
	empty, full := make(chan []byte, inFlight), make(chan []byte, inFlight)
	for range min(inFlight, (h.height+perBand-1)/perBand) {
		empty <- make([]byte, perBand*size)
	}
	go func() {
		defer close(full)
		for left := h.height; left > 0; left -= perBand {
			band := (<-empty)[:min(left, perBand)*size]
			if _, err := io.ReadFull(inflated, band); err != nil {
				return
			}
			full <- band
		}
	}()
	rows, y, known := newRows(h), 0, true
	for band := range full {
		for at := 0; at < len(band); at, y = at+size, y+1 {
			known = rows.unfilter(band[at], band[at+1:at+size]) && known
			rows.store(planes, y)
		}
		empty <- band
	}
	return known && y == h.height
}
