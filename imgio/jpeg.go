package imgio

import (
	"bufio"
	"image/jpeg"
	"io"

	"github.com/parnes-cs/parnes/internal/raster"
)

const animated = "the image is animated; only its first frame is used"

func exifOrientation(*io.SectionReader) int { return 1 }

func openJPEG(src *io.SectionReader) (*raster.File, error) {
	config, err := jpeg.DecodeConfig(bufio.NewReader(whole(src)))
	if err != nil {
		return nil, err
	}
	return standardFile(src, config, jpeg.Decode), nil
}
