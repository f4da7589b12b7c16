package tiff

import (
	"bytes"
	"image/color"
	"image/jpeg"
	"io"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/jpegmend"
	"github.com/parnes-cs/parnes/internal/format/raster"
)

// decompressJPEG returns the rows of a block as grey or RGB bytes.
func (d *decoder) decompressJPEG(b block) (io.Reader, error) {
	stream, err := d.jpegStream(b)
	if err != nil {
		return nil, err
	}
	config, err := jpeg.DecodeConfig(bytes.NewReader(stream))
	if err != nil {
		return nil, raster.JPEGError(err)
	}
	grey := config.ColorModel == color.GrayModel
	if config.Width != d.blockWidth || config.Height < d.rowsIn(b) || config.Height > d.blockHeight+16 ||
		grey != (d.interleaved == 1) || config.ColorModel == color.CMYKModel {
		return nil, raster.Damaged("a JPEG inside the TIFF does not match its strip or tile")
	}
	m, err := jpegmend.Decode(stream)
	if err != nil {
		return nil, err
	}
	f := raster.File{Width: config.Width, Height: config.Height, Channels: d.interleaved}
	pixels, err := f.FromImage(m)
	if err != nil {
		return nil, err
	}
	rows := make([]byte, len(pixels.Colour))
	for c, plane := range pixels.Planes(f.Width * f.Height) {
		for i, v := range plane {
			rows[i*f.Channels+c] = byte(v)
		}
	}
	return bytes.NewReader(rows), nil
}

// jpegStream joins a block to the tables that the page's blocks share.
func (d *decoder) jpegStream(b block) ([]byte, error) {
	start, end := []byte("\xff\xd8"), []byte("\xff\xd9")
	data, err := raster.Bytes(d.dir.src, b.offset, b.size)
	if err != nil {
		return nil, err
	}
	tables, _ := d.dir.bytes(tagJPEGTables, 1<<16)
	tables = bytes.TrimSuffix(bytes.TrimPrefix(tables, start), end)
	var marker []byte
	if d.photometric != yCbCr {
		marker = []byte("\xff\xee\x00\x0eAdobe\x00\x64\x00\x00\x00\x00\x00") // says the components are not YCbCr
	}
	return slices.Concat(start, marker, tables, bytes.TrimPrefix(data, start)), d.dir.err
}
