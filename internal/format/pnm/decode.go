package pnm

import (
	"errors"
	"fmt"
	"io"

	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/raster"
)

func (m *image) isBitmap() bool { return m.kind == '1' || m.kind == '4' }

// sampleBits returns the size of a sample; for text, the least it can take.
func (m *image) sampleBits() int {
	switch {
	case m.kind == '4':
		return 1
	case m.kind <= '3' || m.Depth == "uint8":
		return 8
	}
	return 8 * npy.DType(m.Depth).Size()
}

func (m *image) decode() (*raster.Pixels, error) {
	rowBytes := (m.Width*m.samples*m.sampleBits() + 7) / 8
	if int64(rowBytes)*int64(m.Height) > m.src.Size() {
		return nil, raster.ErrTruncated
	}
	m.skipLineFeed(int64(rowBytes) * int64(m.Height))
	pixels := m.NewPixels(m.samples > m.Channels)
	planes := pixels.Planes(m.Width * m.Height)
	raw, row := make([]byte, rowBytes), make([]float64, m.Width*m.samples)
	for y := range m.Height {
		if err := m.readRow(row, raw); err != nil {
			return nil, err
		}
		for i, v := range row {
			if m.scale == 0 && v > float64(m.maxval) {
				return nil, raster.Damaged(fmt.Sprintf("row %d has the sample %v, above the header's largest, %d", y, v, m.maxval))
			}
			if m.isBitmap() { // where 1 is ink
				row[i] = 1 - v
			}
		}
		raster.Deinterleave(planes, y*m.Width, row, m.samples)
	}
	if m.unterminated && 10*row[len(row)-1] <= float64(m.maxval) {
		m.Warnings = append(m.Warnings, "the file ends without a line break, so its last sample may have lost digits")
	}
	if m.scale == 0 {
		pixels.SetWhite(float64(m.maxval))
	}
	return pixels, m.checkRest()
}

func (m *image) readRow(row []float64, raw []byte) error {
	if m.kind <= '3' {
		return m.readText(row)
	}
	if _, err := io.ReadFull(m.in, raw); err != nil {
		return err
	}
	if m.kind == '4' {
		raster.UnpackBits(row, raw, 1)
	} else {
		npy.Decode(row, raw, npy.DType(m.Depth), m.scale >= 0)
	}
	return nil
}

func (m *image) readText(row []float64) error {
	for i := range row {
		var v int
		if m.kind == '1' { // whose digits need no spaces
			c, err := m.visible()
			if err != nil {
				return err
			}
			v = int(c - '0')
		} else if err := m.numbers(&v); err != nil {
			return err
		}
		row[i] = float64(v)
	}
	return nil
}

// checkRest looks at what follows the pixels. Anything but padding or another
// image means that the header did not describe them.
func (m *image) checkRest() error {
	for {
		c, err := m.visible()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case c == 'P':
			m.Warnings = append(m.Warnings, "the file has several images; only the first is used")
			return nil
		case c != 0:
			return raster.Damaged("the PNM has more pixel data than its header says")
		}
	}
}

// skipLineFeed drops the second half of a CR LF that ends the header, which the
// format forbids and Windows programs write. Taken for a sample, it would shift
// all the others.
func (m *image) skipLineFeed(pixelBytes int64) {
	if m.in.UnreadByte() != nil {
		return
	}
	pair, _ := m.in.Peek(2)
	skip := 1
	at, _ := m.src.Seek(0, io.SeekCurrent)
	if string(pair) == "\r\n" && m.src.Size()-at+int64(m.in.Buffered())-2 >= pixelBytes {
		skip = 2
	}
	_, _ = m.in.Discard(skip) // the bytes are buffered
}
