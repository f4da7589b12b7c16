package imgio

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"image"
	"image/jpeg"
	"io"

	"github.com/parnes-cs/parnes/internal/format/jpegmend"
	"github.com/parnes-cs/parnes/internal/format/raster"
	"github.com/parnes-cs/parnes/internal/format/tiff"
)

func openJPEG(src *io.SectionReader) (*raster.File, error) {
	orientation, err := scanJPEG(src)
	if err != nil {
		return nil, err
	}
	config, err := jpeg.DecodeConfig(bufio.NewReader(whole(src)))
	if err != nil {
		return nil, raster.JPEGError(err)
	}
	f := standardFile(src, config, func(r io.Reader) (image.Image, error) {
		// What lies beyond is not this picture: a video, or the zeros of a download.
		data, err := io.ReadAll(io.LimitReader(r, int64(config.Width)*int64(config.Height)*maxBytesPerPixel+maxMetadata))
		if err != nil {
			return nil, err
		}
		return jpegmend.Decode(data)
	})
	f.Orientation = orientation
	return f, nil
}

// scanJPEG walks the segments before the pixels, to find the orientation and to
// name the kinds of JPEG that image/jpeg does not read.
func scanJPEG(src *io.SectionReader) (orientation int, err error) {
	const (
		baseline, progressive  = 0xc0, 0xc2
		startOfScan, exifBlock = 0xda, 0xe1
	)
	// The buffer makes short work of a long run of padding, such as the zeros of
	// an unfinished download.
	in := bufio.NewReader(whole(src))
	for at, step := int64(0), int64(2); ; {
		_, _ = in.Discard(int(step)) // Peek meets the same error
		at += step
		head, err := in.Peek(10)
		if err != nil {
			return 0, err
		}
		marker, size := head[1], int64(binary.BigEndian.Uint16(head[2:]))
		switch {
		case head[0] != 0xff || marker == 0xff || marker == 0: // padding
			step = 1
			continue
		case marker == startOfScan:
			return orientation, nil
		case marker == exifBlock && orientation == 0 && string(head[4:]) == "Exif\x00\x00":
			orientation = tiff.Orientation(io.NewSectionReader(src, at+4, size-2))
		case marker >= baseline && marker <= progressive && head[4] != 8:
			return 0, raster.Unsupported(fmt.Sprintf("%d-bit JPEG", head[4]))
		case marker == 0xc3:
			return 0, raster.Unsupported("lossless JPEG")
		case marker == 0xc9 || marker == 0xca:
			return 0, raster.Unsupported("JPEG with arithmetic coding")
		case marker == 0xf7:
			return 0, raster.Unsupported("JPEG-LS")
		}
		step = 2 + size
	}
}
