package raster

import (
	"errors"
	"image/jpeg"
)

// JPEGError gives an error of image/jpeg its kind.
func JPEGError(err error) error {
	var unsupported jpeg.UnsupportedError
	switch {
	case errors.As(err, &unsupported):
		return Unsupported("JPEG with an unusual feature (" + string(unsupported) + ")")
	case errors.Is(err, jpeg.FormatError("short Huffman data")):
		return ErrTruncated
	}
	return err
}
