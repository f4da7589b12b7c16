package imgio

import (
	"bufio"
	"encoding/binary"
	"errors"
	"image"
	"image/png"
	"io"

	"github.com/parnes-cs/parnes/internal/format/plainpng"
	"github.com/parnes-cs/parnes/internal/format/raster"
	"github.com/parnes-cs/parnes/internal/format/tiff"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

func openPNG(src *io.SectionReader) (*raster.File, error) {
	config, err := png.DecodeConfig(bufio.NewReader(whole(src)))
	if err != nil {
		return nil, pngError(err)
	}
	f := standardFile(src, config, func(r io.Reader) (image.Image, error) {
		m, err := png.Decode(r)
		return m, pngError(err)
	})
	standard := f.Decode
	f.Decode = func() (*raster.Pixels, error) {
		if pixels, ok := plainpng.Decode(src, f); ok {
			return pixels, nil
		}
		return standard()
	}
	return f, scanPNG(src, f)
}

func pngError(err error) error {
	var unsupported png.UnsupportedError
	if errors.As(err, &unsupported) {
		return raster.Unsupported("PNG with " + string(unsupported))
	}
	return err
}

// scanPNG walks the chunks for what image/png does not tell.
func scanPNG(src *io.SectionReader, f *raster.File) error {
	const greyAlpha = 4 // the colour type, which image/png decodes as RGBA
	for at := uint64(len(pngSignature)); ; {
		head, err := raster.Bytes(src, at, 12)
		if err != nil {
			return err
		}
		size := uint64(binary.BigEndian.Uint32(head))
		switch string(head[4:8]) {
		case "IHDR":
			if kind, err := raster.Bytes(src, at+17, 1); err == nil && kind[0] == greyAlpha {
				f.Channels = 1
			}
		case "acTL":
			if binary.BigEndian.Uint32(head[8:]) > 1 {
				f.Warnings = []string{animated}
			}
		case "eXIf":
			f.Orientation = tiff.Orientation(io.NewSectionReader(src, int64(at+8), int64(size)))
		case "tEXt", "zTXt", "iTXt":
			if f.Orientation == 0 {
				f.Orientation = profileOrientation(string(head[4:8]), io.NewSectionReader(src, int64(at+8), int64(size)))
			}
		case "IEND":
			return nil
		}
		at += size + 12
	}
}
