// Package tiff reads and writes the TIFF files of scientific imaging: any
// integer or float depth, strips or tiles, interleaved or planar, classic or
// BigTIFF. golang.org/x/image/tiff reads only unsigned samples and ignores the
// planar layout, so only its decompressors are used.
package tiff

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

type tag uint16

const (
	tagSubfileType     tag = 254
	tagWidth           tag = 256
	tagHeight          tag = 257
	tagBitsPerSample   tag = 258
	tagCompression     tag = 259
	tagPhotometric     tag = 262
	tagFillOrder       tag = 266
	tagDescription     tag = 270
	tagStripOffsets    tag = 273
	tagOrientation     tag = 274
	tagSamplesPerPixel tag = 277
	tagRowsPerStrip    tag = 278
	tagStripByteCounts tag = 279
	tagPlanar          tag = 284
	tagGroup3Options   tag = 292
	tagPredictor       tag = 317
	tagColourMap       tag = 320
	tagTileWidth       tag = 322
	tagTileHeight      tag = 323
	tagTileOffsets     tag = 324
	tagTileByteCounts  tag = 325
	tagSubIFDs         tag = 330
	tagInkSet          tag = 332
	tagExtraSamples    tag = 338
	tagSampleFormat    tag = 339
	tagJPEGTables      tag = 347
	tagSubsampling     tag = 530
	tagImageDepth      tag = 32997
	tagDNGVersion      tag = 50706
)

// A container is a TIFF structure: a chain of directories.
type container struct {
	src   *io.SectionReader
	order binary.ByteOrder
	// word is the size of an offset: 4 bytes, or 8 in BigTIFF.
	word  uint64
	first uint64
}

func newContainer(src *io.SectionReader) (*container, error) {
	head, err := raster.Bytes(src, 0, 8)
	if err != nil {
		return nil, err
	}
	c := &container{src: src, word: 4}
	switch string(head[:4]) {
	case "II*\x00":
		c.order = binary.LittleEndian
	case "MM\x00*":
		c.order = binary.BigEndian
	case "II+\x00":
		c.order, c.word = binary.LittleEndian, 8
	case "MM\x00+":
		c.order, c.word = binary.BigEndian, 8
	default:
		return nil, raster.Damaged("no TIFF header")
	}
	first, err := raster.Bytes(src, c.word, c.word)
	if err != nil {
		return nil, err
	}
	c.first = c.unsigned(first)
	return c, nil
}

// unsigned decodes an integer of 1, 2, 4 or 8 bytes.
func (c *container) unsigned(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(c.order.Uint16(b))
	case 4:
		return uint64(c.order.Uint32(b))
	}
	return c.order.Uint64(b)
}

// A directory describes one page. Values are read when asked for; the first
// failure is kept in err, and the accessor returns as if the tag were absent.
type directory struct {
	*container
	entries map[tag][]byte
	next    uint64
	err     error
}

func (c *container) directory(offset uint64) (*directory, error) {
	countSize, entrySize := uint64(2), 4+2*c.word
	if c.word == 8 {
		countSize = 8
	}
	b, err := raster.Bytes(c.src, offset, countSize)
	if err != nil {
		return nil, err
	}
	count := c.unsigned(b)
	if offset < 8 || count == 0 || count > 4096 {
		return nil, raster.Damaged("the TIFF directory is missing; the file may not have been closed")
	}
	if b, err = raster.Bytes(c.src, offset+countSize, count*entrySize+c.word); err != nil {
		return nil, err
	}
	d := &directory{container: c, entries: map[tag][]byte{}, next: c.unsigned(b[count*entrySize:])}
	for i := range count {
		entry := b[i*entrySize:][:entrySize]
		if t := tag(c.order.Uint16(entry)); !d.has(t) {
			d.entries[t] = entry[2:]
		}
	}
	return d, nil
}

func (d *directory) has(t tag) bool { return d.entries[t] != nil }

// fieldSizes has the size of each integer or byte type of field, by its code.
var fieldSizes = [...]uint64{1: 1, 2: 1, 3: 2, 4: 4, 6: 1, 7: 1, 8: 2, 9: 4, 13: 4, 16: 8, 17: 8, 18: 8}

// bytes returns at most limit values of a tag, undecoded, and the size of one.
func (d *directory) bytes(t tag, limit uint64) (data []byte, size uint64) {
	entry := d.entries[t]
	if entry == nil || d.err != nil {
		return nil, 1
	}
	kind, count, value := int(d.order.Uint16(entry)), d.unsigned(entry[2:][:d.word]), entry[2+d.word:]
	if kind >= len(fieldSizes) || fieldSizes[kind] == 0 {
		d.err = raster.Damaged(fmt.Sprintf("TIFF tag %d does not hold integers", t))
		return nil, 1
	}
	size = fieldSizes[kind]
	n := min(count, limit, uint64(d.src.Size())) * size
	if count <= d.word/size {
		return value[:n], size
	}
	data, d.err = raster.Bytes(d.src, d.unsigned(value), n)
	return data, size
}

// list returns at most limit values of a tag.
func (d *directory) list(t tag, limit int) []uint64 {
	data, size := d.bytes(t, uint64(limit))
	values := make([]uint64, uint64(len(data))/size)
	for i := range values {
		values[i] = d.unsigned(data[uint64(i)*size:][:size])
	}
	return values
}

// int returns a tag's first value, limited to 31 bits.
func (d *directory) int(t tag, absent int) int {
	if values := d.list(t, 1); len(values) > 0 {
		return int(min(values[0], 1<<31-1))
	}
	return absent
}

// Orientation returns the orientation tag of an EXIF block, which is a TIFF
// structure. Like other readers it takes a damaged block to mean upright.
func Orientation(exif *io.SectionReader) int {
	const prefix = "Exif\x00\x00"
	if head, _ := raster.Bytes(exif, 0, uint64(len(prefix))); string(head) == prefix {
		exif = io.NewSectionReader(exif, int64(len(prefix)), exif.Size()-int64(len(prefix)))
	}
	c, err := newContainer(exif)
	if err != nil {
		return 1
	}
	d, err := c.directory(c.first)
	if err != nil {
		return 1
	}
	return d.int(tagOrientation, 1)
}
