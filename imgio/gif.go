package imgio

import (
	"bufio"
	"encoding/binary"
	"image"
	"image/color"
	"image/gif"
	"io"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// openGIF walks the blocks itself: image/gif tells of the first frame's place
// and palette, and of a second frame, only by decoding them.
func openGIF(src *io.SectionReader) (*raster.File, error) {
	s := newGIFScanner(src)
	if !s.findFrame() && s.err == nil {
		return nil, raster.Damaged("the GIF has no picture")
	}
	corner, config := s.skipFrame()
	if s.err != nil {
		return nil, s.err
	}
	frame := standardFile(src, config, gif.Decode)
	if s.findFrame() {
		frame.Warnings = []string{raster.AdviseStack(animated)}
	}
	return onCanvas(frame, corner, s.canvas)
}

func gifPoint(b []byte) image.Point {
	return image.Pt(int(binary.LittleEndian.Uint16(b)), int(binary.LittleEndian.Uint16(b[2:])))
}

// A gifScanner reads zeros after its first error.
type gifScanner struct {
	in  *bufio.Reader
	err error
	// canvas and global are the size and the palette that frames share.
	canvas image.Point
	global color.Palette
}

func newGIFScanner(src *io.SectionReader) *gifScanner {
	s := &gifScanner{in: bufio.NewReader(whole(src))}
	screen := s.read(13)
	s.canvas, s.global = gifPoint(screen[6:]), s.palette(screen[10], nil)
	return s
}

// skipFrame describes and passes over the frame that findFrame has found.
func (s *gifScanner) skipFrame() (corner image.Point, config image.Config) {
	descriptor := s.read(9)
	palette, size := s.palette(descriptor[8], s.global), gifPoint(descriptor[4:])
	s.read(1) // the code size
	s.skipData()
	return gifPoint(descriptor), image.Config{ColorModel: palette, Width: size.X, Height: size.Y}
}

func (s *gifScanner) read(n int) []byte {
	b := make([]byte, n)
	if s.err == nil {
		_, s.err = io.ReadFull(s.in, b)
	}
	return b
}

// palette reads the colour table that flags announce, if they do.
func (s *gifScanner) palette(flags byte, otherwise color.Palette) color.Palette {
	if flags&0x80 == 0 {
		return otherwise
	}
	var palette color.Palette
	for table := s.read(6 << (flags & 7)); len(table) > 0; table = table[3:] {
		palette = append(palette, color.NRGBA{table[0], table[1], table[2], 255})
	}
	return palette
}

func (s *gifScanner) skipData() {
	for n := s.read(1)[0]; n > 0; {
		n = s.read(int(n) + 1)[n] // a block, and the size of the next
	}
}

// findFrame skips extensions, and reports whether a frame follows them.
func (s *gifScanner) findFrame() bool {
	for {
		if kind := s.read(1)[0]; kind != '!' {
			return kind == ','
		}
		s.read(1) // the label
		s.skipData()
	}
}
