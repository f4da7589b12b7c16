// Package bmp reads Windows and OS/2 bitmaps, including those that
// golang.org/x/image/bmp refuses: 16 bits, bit fields, run lengths, old headers
// and gaps before the pixels.
package bmp

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

var le = binary.LittleEndian

// Values of the header's compression field.
const (
	plain          = 0
	runs8          = 1
	runs4          = 2
	bitFields      = 3
	alphaBitFields = 6
)

const (
	fileHeaderSize = 14
	coreHeaderSize = 12
	infoHeaderSize = 40
	os2HeaderSize  = 64
)

// A bitmap is a file whose headers have been read.
type bitmap struct {
	raster.File
	src               *io.SectionReader
	pixelsAt          uint64
	bits, compression int
	palette           raster.Palette
	masks             [4]uint32 // red, green, blue, alpha
}

// Is reports whether a file that starts with head is a bitmap; "BM" alone also
// starts text.
func Is(head []byte) bool {
	if len(head) < fileHeaderSize+4 || string(head[:2]) != "BM" {
		return false
	}
	size := le.Uint32(head[fileHeaderSize:])
	return size >= coreHeaderSize && size <= 124 && size%4 == 0
}

// Open reads the headers of a file for which Is holds.
func Open(src *io.SectionReader) (*raster.File, error) {
	head, err := raster.Bytes(src, 0, fileHeaderSize+4)
	if err != nil {
		return nil, err
	}
	size := uint64(le.Uint32(head[fileHeaderSize:]))
	stored, err := raster.Bytes(src, fileHeaderSize, size)
	if err != nil {
		return nil, err
	}
	info := append(stored, make([]byte, infoHeaderSize)...) // fields that a short header lacks are zero
	b := &bitmap{src: src, pixelsAt: uint64(le.Uint32(head[10:]))}
	b.File = raster.File{Channels: 3, Depth: "uint8", Orientation: 4, Decode: b.decode} // bottom row first
	if size == coreHeaderSize {
		b.Width, b.Height, b.bits = int(le.Uint16(info[4:])), int(le.Uint16(info[6:])), int(le.Uint16(info[10:]))
	} else {
		b.Width, b.Height = int(int32(le.Uint32(info[4:]))), int(int32(le.Uint32(info[8:])))
		b.bits, b.compression = int(le.Uint16(info[14:])), int(le.Uint32(info[16:]))
	}
	if b.Height < 0 {
		b.Height, b.Orientation = -b.Height, 1
	}
	if err := b.checkEncoding(size); err != nil {
		return nil, err
	}
	if b.bits <= 8 {
		return &b.File, b.readPalette(size, uint64(le.Uint32(info[32:])))
	}
	return &b.File, b.readMasks(size)
}

func (b *bitmap) checkEncoding(headerSize uint64) error {
	if b.pixelsAt < fileHeaderSize+headerSize {
		return raster.Damaged("the BMP's pixels start inside its header")
	}
	ok := false
	switch b.compression {
	case plain:
		ok = b.bits == 24 || b.bits <= 32 && bits.OnesCount(uint(b.bits)) == 1
	case runs8:
		ok = b.bits == 8
	case runs4:
		ok = b.bits == 4
	case bitFields, alphaBitFields:
		ok = (b.bits == 16 || b.bits == 32) && headerSize != os2HeaderSize
	case 4, 5:
		return raster.Unsupported("BMP that wraps a JPEG or a PNG")
	}
	if !ok {
		return raster.Unsupported(fmt.Sprintf("BMP of %d bits with compression %d", b.bits, b.compression))
	}
	return nil
}

func (b *bitmap) readPalette(headerSize, used uint64) error {
	at, entrySize := fileHeaderSize+headerSize, uint64(4)
	if headerSize == coreHeaderSize {
		entrySize = 3
	}
	n := min(1<<b.bits, (b.pixelsAt-at)/entrySize)
	if used > 0 {
		n = min(n, used)
	}
	entries, err := raster.Bytes(b.src, at, n*entrySize)
	for ; len(entries) > 0; entries = entries[entrySize:] {
		b.palette = append(b.palette, [3]float64{float64(entries[2]), float64(entries[1]), float64(entries[0])})
	}
	b.Channels = b.palette.Channels()
	return err
}

func (b *bitmap) readMasks(headerSize uint64) error {
	if b.compression == plain {
		if b.masks = [4]uint32{0xff0000, 0xff00, 0xff}; b.bits == 16 {
			b.masks = [4]uint32{0x7c00, 0x3e0, 0x1f}
		}
		return nil
	}
	// The masks follow the basic header, whether or not they count as part of it.
	n := uint64(3)
	if b.compression == alphaBitFields || headerSize >= infoHeaderSize+16 {
		n = 4
	}
	stored, err := raster.Bytes(b.src, fileHeaderSize+infoHeaderSize, 4*n)
	if err != nil {
		return err
	}
	for c := range n {
		mask := le.Uint32(stored[4*c:]) & (1<<b.bits - 1)
		width := bits.OnesCount32(mask)
		if width > 16 || width == 0 && c < 3 || bits.Len32(mask>>bits.TrailingZeros32(mask)) != width {
			return raster.Unsupported(fmt.Sprintf("BMP with the channel mask %#x", mask))
		}
		if b.masks[c] = mask; width > 8 {
			b.Depth = "uint16"
		}
	}
	return nil
}
