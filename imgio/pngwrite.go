package imgio

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/parnes-cs/parnes/internal/format/plainpng"
)

// writePNG is several times quicker than image/png, which tries five filters on
// every row and needs a second copy of the picture. Here every row takes the
// Paeth filter.
func writePNG(w io.Writer, s storage, jobs int) error {
	img := s.img
	if _, err := io.WriteString(w, pngSignature); err != nil {
		return err
	}
	colourType := byte(img.Channels - 1) // 0 is grey and 2 is RGB
	header := binary.BigEndian.AppendUint32(nil, uint32(img.Width))
	header = binary.BigEndian.AppendUint32(header, uint32(img.Height))
	if _, err := (pngChunks{w, "IHDR"}).Write(append(header, byte(s.depth.Bits()), colourType, 0, 0, 0)); err != nil {
		return err
	}
	chunks := bufio.NewWriterSize(pngChunks{w, "IDAT"}, 64<<10)
	if err := compressPNGRows(chunks, s, jobs); err != nil {
		return err
	}
	if err := chunks.Flush(); err != nil {
		return err
	}
	_, err := pngChunks{w, "IEND"}.Write(nil)
	return err
}

// pngRows filters rows, each against the one filtered before it.
type pngRows struct {
	storage
	samples []float64
	// Rows start with one pixel of zeros, the left neighbour of the first.
	row, last, filtered []byte
	pixelBytes          int
}

func newPNGRows(s storage) *pngRows {
	pixelBytes := s.img.Channels * s.depth.Bits() / 8
	n := s.img.Width * pixelBytes
	return &pngRows{s, s.newRow(), make([]byte, pixelBytes+n), make([]byte, pixelBytes+n), make([]byte, 1+n), pixelBytes}
}

func (p *pngRows) filter(y int) []byte {
	const paethFilter = 4
	packBigEndian(p.row[p.pixelBytes:], p.storage.row(p.samples, y))
	p.filtered[0] = paethFilter
	paeth(p.filtered[1:], p.row[p.pixelBytes:], p.row, p.last[p.pixelBytes:], p.last)
	p.row, p.last = p.last, p.row
	return p.filtered
}

// level looks at a few rows. A search for repeats pays on flat drawings, and
// makes a photograph's file both slower to write and larger.
func (p *pngRows) level() int {
	repeats, total := 0, 0
	for y := 1; y < p.img.Height; y += 32 {
		p.filter(y - 1)
		row := p.filter(y)
		for i, b := range row[1:] {
			if b == row[i] {
				repeats++
			}
		}
		total += len(row)
	}
	if 2*repeats > total {
		return flate.BestSpeed
	}
	return flate.HuffmanOnly
}

// packBigEndian stores samples in one byte or two, whichever fills dst.
func packBigEndian(dst []byte, samples []float64) {
	if len(dst) == len(samples) {
		for i, v := range samples {
			dst[i] = byte(int32(v))
		}
		return
	}
	for i, v := range samples {
		binary.BigEndian.PutUint16(dst[2*i:], uint16(int32(v)))
	}
}

// paeth subtracts from each byte what its three neighbours predict.
func paeth(dst, row, left, above, corner []byte) {
	row, left, above, corner = row[:len(dst)], left[:len(dst)], above[:len(dst)], corner[:len(dst)]
	for i := range dst {
		dst[i] = row[i] - plainpng.Paeth(left[i], above[i], corner[i])
	}
}

// pngChunks writes each slice as one chunk of its kind.
type pngChunks struct {
	w    io.Writer
	kind string
}

func (c pngChunks) Write(data []byte) (int, error) {
	head := append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), c.kind...)
	sum := crc32.Update(crc32.ChecksumIEEE(head[4:]), crc32.IEEETable, data)
	for _, part := range [][]byte{head, data, binary.BigEndian.AppendUint32(nil, sum)} {
		if _, err := c.w.Write(part); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}
