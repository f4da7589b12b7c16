package imgio

import (
	"fmt"
	"io"

	"github.com/parnes-cs/parnes/internal/raster"
	"golang.org/x/image/tiff"
)

const sniffLen = 512

type opener func(*io.SectionReader) (*raster.File, error)

func sniff(head []byte) (opener, error) {
	if len(head) < 4 {
		return nil, raster.Damaged("the file is empty")
	}
	switch string(head[:2]) {
	case "\x89P":
		return openPNG, nil
	case "\xff\xd8":
		return openJPEG, nil
	case "II", "MM":
		return func(src *io.SectionReader) (*raster.File, error) {
			c, err := tiff.DecodeConfig(whole(src))
			if err != nil {
				return nil, err
			}
			return standardFile(src, c, tiff.Decode), nil
		}, nil
	}
	return nil, fmt.Errorf("%w", ErrNotImage)
}
