package imgio

import (
	"image/jpeg"
	"io"
)

const jpegQuality = 95

func writeJPEG(w io.Writer, s storage) error {
	return jpeg.Encode(w, s.standard(), &jpeg.Options{Quality: jpegQuality})
}
