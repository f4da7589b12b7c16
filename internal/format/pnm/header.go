// Package pnm reads Netpbm files: PBM, PGM and PPM as text or bytes (P1 to P6),
// PAM (P7), and the floats of PFM (Pf and PF). Neither the standard library nor
// golang.org/x/image reads any of them.
package pnm

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// An image is a file whose header has been read.
type image struct {
	raster.File
	in      *bufio.Reader
	src     *io.SectionReader
	kind    byte // the character after the P
	samples int  // in a pixel, alpha included
	maxval  int
	// scale is PFM's, of which only the sign counts: negative for little-endian.
	scale float64
	// unterminated says that the file ended in a word.
	unterminated bool
}

// Open reads a file's header. Its Decode can be called once.
func Open(src *io.SectionReader) (*raster.File, error) {
	m := &image{src: io.NewSectionReader(src, 0, src.Size())}
	m.in = bufio.NewReaderSize(m.src, 32<<10)
	var magic [2]byte
	if _, err := io.ReadFull(m.in, magic[:]); err != nil {
		return nil, err
	}
	m.kind, m.samples, m.maxval = magic[1], 1, 1
	if strings.IndexByte("36F", m.kind) >= 0 {
		m.samples = 3
	}
	if err := m.readHeader(); err != nil {
		return nil, err
	}
	if m.maxval < 1 || m.maxval > math.MaxUint16 {
		return nil, raster.Damaged(fmt.Sprintf("the PNM's largest value is %d, not 1 to 65535", m.maxval))
	}
	if m.samples < 1 || m.samples > 4 {
		return nil, raster.Unsupported(fmt.Sprintf("PAM with %d channels", m.samples))
	}
	m.Channels, m.Depth, m.Decode = 1, "uint8", m.decode
	if m.samples >= 3 {
		m.Channels = 3
	}
	if m.scale != 0 {
		m.Depth, m.Orientation = "float32", 4 // bottom row first
	} else if m.maxval > math.MaxUint8 {
		m.Depth = "uint16"
	}
	return &m.File, nil
}

func (m *image) readHeader() error {
	switch m.kind {
	case '1', '4':
		return m.numbers(&m.Width, &m.Height)
	case '2', '3', '5', '6':
		return m.numbers(&m.Width, &m.Height, &m.maxval)
	case '7':
		return m.readPAMHeader()
	}
	if err := m.numbers(&m.Width, &m.Height); err != nil {
		return err
	}
	word, err := m.word(nil)
	if err != nil {
		return err
	}
	if m.scale, err = strconv.ParseFloat(string(word), 64); err != nil || m.scale == 0 {
		return raster.Damaged(fmt.Sprintf("the PFM's scale is %q", word))
	}
	return nil
}

func (m *image) readPAMHeader() error {
	m.samples, m.maxval = 0, 0
	fields := map[string]*int{"WIDTH": &m.Width, "HEIGHT": &m.Height, "DEPTH": &m.samples, "MAXVAL": &m.maxval}
	tupleType := ""
	for {
		word, err := m.word(nil)
		switch key := string(word); {
		case err != nil:
		case key == "ENDHDR":
			if (m.samples == 2 || m.samples == 4) && !strings.HasSuffix(tupleType, "_ALPHA") {
				return raster.Unsupported(fmt.Sprintf("PAM with %d channels of type %q", m.samples, tupleType))
			}
			return nil
		case key == "TUPLTYPE":
			word, err = m.in.ReadSlice('\n')
			tupleType = strings.TrimSpace(string(word))
		case fields[key] != nil:
			err = m.numbers(fields[key])
		default:
			err = raster.Damaged(fmt.Sprintf("the PAM header has %q", word))
		}
		if err != nil {
			return err
		}
	}
}

func isSpace(c byte) bool { return c == ' ' || c >= '\t' && c <= '\r' }

// char returns the next character of text, in which a comment is a line end.
func (m *image) char() (byte, error) {
	c, err := m.in.ReadByte()
	if c == '#' {
		for err == nil && c != '\n' && c != '\r' {
			c, err = m.in.ReadByte()
		}
	}
	return c, err
}

// visible returns the next character that is not white space.
func (m *image) visible() (byte, error) {
	for {
		if c, err := m.char(); err != nil || !isSpace(c) {
			return c, err
		}
	}
}

// word appends the next word to dst, and consumes the one space after it.
func (m *image) word(dst []byte) ([]byte, error) {
	const longest = 32
	c, err := m.visible()
	for ; err == nil && !isSpace(c); c, err = m.char() {
		if dst = append(dst, c); len(dst) > longest {
			return nil, raster.Damaged(fmt.Sprintf("the PNM has %q where a number belongs", string(dst)))
		}
	}
	if len(dst) > 0 && errors.Is(err, io.EOF) {
		m.unterminated, err = true, nil
	}
	return dst, err
}

func (m *image) numbers(dst ...*int) error {
	var buf [32]byte
	for _, n := range dst {
		word, err := m.word(buf[:0])
		if err != nil {
			return err
		}
		v, err := strconv.ParseUint(string(word), 10, 31)
		if err != nil {
			return raster.Damaged(fmt.Sprintf("the PNM has %q where a number belongs", string(word)))
		}
		*n = int(v)
	}
	return nil
}
