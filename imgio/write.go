package imgio

import (
	"bytes"
	"io"
	"math"
	"slices"
	"sync/atomic"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/tiff"
	"github.com/parnes-cs/parnes/internal/kernel/huge"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// WriteOptions control writing. The zero value is the default.
type WriteOptions struct {
	// Warn, if not nil, is told when the format cannot hold the image's depth or
	// units or keep its planes apart, and what was done. The text does not name the file.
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
// TIFF and NPY hold every depth. PNG holds 8 or 16 unsigned bits, and JPEG and
// GIF 8, onto which other depths are mapped, with a warning: integers of 8 and
// 16 bits by their type's range; wider samples by the range 0 to 1, 255 or 65535
// if they fill much of one; the rest, and any whose Peak is 0, from their
// smallest sample to their largest.
//
// A stack goes to NPY as height × width × planes, to TIFF as pages, to GIF as an
// animation, and to PNG and JPEG as its [Image.Sheet], all planes on one scale.
// A Complex image goes to NPY as height × width complex numbers.
func Encode(w io.Writer, img *Image, format Format, opts WriteOptions) error {
	s, err := chooseStorage(img, format)
	if err != nil {
		return err
	}
	switch format {
	case PNG:
		s = s.asPicture()
		err = writePNG(w, s, opts.Jobs)
	case JPEG:
		s = s.asPicture()
		err = writeJPEG(w, s)
	case GIF:
		err = writeGIF(w, s)
	case TIFF:
		err = writeTIFF(w, s)
	case NPY:
		err = writeNPY(w, s)
	}
	if err == nil {
		warn(opts.Warn, s.warnings)
	}
	return err
}

func writeTIFF(w io.Writer, s storage) error {
	img := s.img
	shape := tiff.Shape{Width: img.Width, Height: img.Height, Channels: img.Channels, Pages: 1}
	pages := []storage{s}
	if img.Planes.IsStack() {
		shape.Channels, shape.Pages, pages = 1, img.Channels, nil
		for c := range img.Channels {
			pages = append(pages, s.plane(c))
		}
	}
	buf := pages[0].newRow()
	return tiff.Write(w, shape, npy.DType(img.Depth), func(page, y int) []float64 { return pages[page].row(buf, y) })
}

// AsWritten returns what a file of the given format would hold, mapped back to
// the units of img, so that a score includes the file's clipping, rounding and
// compression. A stack stays a stack. It returns img itself if the file would
// hold exactly that.
func AsWritten(img *Image, format Format) (*Image, error) {
	s, err := chooseStorage(img, format)
	if err != nil {
		return nil, err
	}
	written := *img
	if format == JPEG || format == GIF && img.isColour() {
		if written.Pix, err = throughFile(img, format); err != nil {
			return nil, err
		}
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

// throughFile returns the samples that a lossy file holds, in the order of img's.
func throughFile(img *Image, format Format) ([]float64, error) {
	var file bytes.Buffer
	if err := Encode(&file, img, format, WriteOptions{}); err != nil {
		return nil, err
	}
	picture, err := Decode(bytes.NewReader(file.Bytes()), ReadOptions{MaxPixels: math.MaxInt})
	if err != nil {
		return nil, err
	}
	if !img.Planes.IsStack() {
		return picture.Pix, nil
	}
	stack := NewStack(img.Width, img.Height, img.Channels, img.Depth, img.Planes)
	for inStack, onSheet := range stack.sheetRows(picture) {
		copy(inStack, onSheet)
	}
	return stack.Pix, nil
}

// isExact reports whether every sample survives being stored.
func (s storage) isExact() bool {
	team := par.ForPass(len(s.img.Pix))
	defer team.Close()
	var lossy atomic.Bool
	team.Ranges(len(s.img.Pix), func(lo, hi int) {
		var buf [1024]float64
		for part := range slices.Chunk(s.img.Pix[lo:hi], len(buf)) {
			if lossy.Load() {
				return
			}
			stored := buf[:len(part)]
			s.encode(stored, part)
			if s.decode(stored); !slices.Equal(stored, part) {
				lossy.Store(true)
			}
		}
	})
	return !lossy.Load()
}
