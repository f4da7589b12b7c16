// Package plainpng decodes the commonest PNG files: grey or RGB, of 8 or 16 bits, opaque and not interlaced. Unlike
// image/png, it uses several cores and makes no copy of the picture. It declines any other file and any damaged one,
// which image/png then reads or explains.
package plainpng

import (
	"bytes"
	"errors"
	"io"
	"sync/atomic"

	"github.com/klauspost/compress/zlib"

	"github.com/parnes-cs/parnes/internal/format/raster"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// bandBytes is the size of the runs of rows that a core takes at a time.
const bandBytes = 256 << 10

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
	return pixels, errors.Is(err, io.EOF) && stream.Len() == 0
}

// readRows fills the planes. Bands of rows are inflated, unfiltered and widened at once, each step a band behind the
// one before.
func (h header) readRows(inflated io.Reader, planes []float64) bool {
	size := h.rowBytes()
	perBand := min(max(bandBytes/size, 1), h.height)
	count := (h.height + perBand - 1) / perBand
	rows, failed := newRows(h), atomic.Bool{}
	steps := [...]func(band []byte, top int) bool{
		func(band []byte, _ int) bool {
			_, err := io.ReadFull(inflated, band)
			return err == nil
		},
		func(band []byte, _ int) bool { return rows.unfilterAll(band) },
		func(band []byte, top int) bool {
			h.store(planes, band, top)
			return true
		},
	}
	ring := make([]byte, min(len(steps), count)*perBand*size)
	team := par.ForPass(h.width * h.height)
	defer team.Close()
	for wave := 0; wave < count+len(steps)-1 && !failed.Load(); wave++ {
		team.Do(len(steps), func(_, step int) {
			if i := wave - step; i >= 0 && i < count {
				band := ring[i%len(steps)*perBand*size:][:min(perBand, h.height-i*perBand)*size]
				if !steps[step](band, i*perBand) {
					failed.Store(true)
				}
			}
		})
	}
	return !failed.Load()
}
