package bmp

import (
	"bufio"
	"io"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

func (b *bitmap) decode() (*raster.Pixels, error) {
	runs := b.compression == runs8 || b.compression == runs4
	rowBytes := (b.Width*b.bits + 31) / 32 * 4
	if !runs && !raster.Holds(b.src, b.pixelsAt, uint64(rowBytes)*uint64(b.Height)) {
		return nil, raster.ErrTruncated
	}
	in := bufio.NewReaderSize(io.NewSectionReader(b.src, int64(b.pixelsAt), b.src.Size()), 32<<10)
	pixels := b.NewPixels(b.masks[3] != 0)
	var err error
	if runs {
		err = b.readRuns(in, pixels.Colour)
	} else {
		err = b.readRows(in, pixels, make([]byte, rowBytes, rowBytes+4))
	}
	if err == nil && b.bits <= 8 {
		err = b.palette.Apply(pixels.Colour, b.Width*b.Height)
	}
	return pixels, err
}

// readRows reads channels, or palette indices into the first plane. The buffer
// has spare capacity, so that any pixel can be loaded as four bytes.
func (b *bitmap) readRows(in io.Reader, pixels *raster.Pixels, raw []byte) error {
	planes, white := pixels.Planes(b.Width*b.Height), 255.0
	if b.Depth == "uint16" {
		white = 65535
	}
	for y := range b.Height {
		if _, err := io.ReadFull(in, raw); err != nil {
			return err
		}
		if b.bits <= 8 {
			raster.UnpackBits(planes[0][y*b.Width:][:b.Width], raw, b.bits)
			continue
		}
		for c, plane := range planes {
			mask := b.masks[c]
			gain := white / float64(mask)
			for x := range b.Width {
				word := le.Uint32(raw[x*b.bits/8:][:4])
				plane[y*b.Width+x] = raster.Round(float64(word&mask)*gain, white)
			}
		}
	}
	return nil
}

// readRuns reads run-length coded indices. Skipped pixels keep index 0.
func (b *bitmap) readRuns(in io.Reader, indices []float64) error {
	const endOfLine, endOfBitmap, jump = 0, 1, 2
	var raw [256]byte
	var run [255]float64
	for x, y := 0, 0; y < b.Height; {
		if _, err := io.ReadFull(in, raw[:2]); err != nil {
			return err
		}
		n, code := int(raw[0]), raw[1]
		var err error
		switch {
		case n > 0:
			for i := range n {
				raw[i] = code
			}
		case code == endOfLine:
			x, y = 0, y+1
		case code == endOfBitmap:
			return nil
		case code == jump:
			_, err = io.ReadFull(in, raw[:2])
			x, y = x+int(raw[0]), y+int(raw[1])
		default:
			n = int(code)
			_, err = io.ReadFull(in, raw[:(n*b.bits+15)/16*2])
		}
		if err != nil {
			return err
		}
		if n > 0 && x < b.Width { // some programs also code a row's padding
			raster.UnpackBits(run[:n], raw[:], b.bits)
			x += copy(indices[y*b.Width:][x:b.Width], run[:n])
		}
	}
	return nil
}
