package imgio

import (
	"bytes"
	"io"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/tiff"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

// WriteOptions control writing. The zero value is the default.
type WriteOptions struct {
	// Warn, if not nil, is told when the format cannot hold the image's depth or
	// units, and how the values were mapped. The text does not name the file.
	Warn func(string)
	// Jobs is the number of cores that compress a large PNG; 0 means all. The
	// file does not depend on it.
	Jobs int
}

// WriteFile writes an image in the format that the extension of path asks for.
// The file appears whole or not at all. Errors name the path.
func WriteFile(path string, img *Image, opts WriteOptions) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return Encode(w, img, format, opts) })
}

// Encode writes an image, clipped and rounded to its depth; img is not changed.
//
// TIFF and NPY hold every depth. PNG holds 8 or 16 unsigned bits and JPEG 8,
// onto which other depths are mapped, with a warning: integers of 8 and 16 bits
// by their type's range; wider samples by the range 0 to 1, 255 or 65535 if they
// fill much of one; the rest, and any whose Peak is 0, from their smallest
// sample to their largest.
func Encode(w io.Writer, img *Image, format Format, opts WriteOptions) error {
	s, err := chooseStorage(img, format)
	if err != nil {
		return err
	}
	switch format {
	case PNG:
		err = writePNG(w, s, opts.Jobs)
	case JPEG:
		err = writeJPEG(w, s)
	case TIFF:
		buf := s.newRow()
		err = tiff.Write(w, img.Width, img.Height, img.Channels, npy.DType(img.Depth),
			func(y int) []float64 { return s.row(buf, y) })
	case NPY:
		err = writeNPY(w, s)
	}
	if err == nil {
		warn(opts.Warn, s.warning)
	}
	return err
}

// AsWritten returns what a file of the given format would hold, mapped back to
// the units of img, so that a score includes the file's clipping, rounding and
// compression. It returns img itself if the file would hold exactly that.
func AsWritten(img *Image, format Format) (*Image, error) {
	s, err := chooseStorage(img, format)
	if err != nil {
		return nil, err
	}
	written := *img
	if format == JPEG {
		var file bytes.Buffer
		if err := writeJPEG(&file, s); err != nil {
			return nil, err
		}
		decoded, err := Decode(bytes.NewReader(file.Bytes()), ReadOptions{MaxPixels: img.Width * img.Height})
		if err != nil {
			return nil, err
		}
		written.Pix = decoded.Pix
		s.decode(written.Pix)
		return &written, nil
	}
	if s.isExact() {
		return img, nil
	}
	written.Pix = huge.Make[float64](len(img.Pix))
	s.encode(written.Pix, img.Pix)
	s.decode(written.Pix)
	return &written, nil
}

// isExact reports whether every sample survives being stored.
func (s storage) isExact() bool {
	var buf [1024]float64
	for part := range slices.Chunk(s.img.Pix, len(buf)) {
		stored := buf[:len(part)]
		s.encode(stored, part)
		if s.decode(stored); !slices.Equal(stored, part) {
			return false
		}
	}
	return true
}
