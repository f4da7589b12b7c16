// Package raster is what the readers of image formats have in common: the
// description of an opened file, its decoded samples and the kinds of error.
package raster

import (
	"errors"
	"fmt"
	"io"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

// The kinds of error. The public package imgio documents them.
var (
	ErrUnsupported = errors.New("unsupported image")
	ErrDamaged     = errors.New("damaged image")
	ErrTooLarge    = errors.New("image too large")
	ErrTruncated   = Damaged("the file ends early; copy or save it again")
)

// Unsupported describes a valid file that cannot be read.
func Unsupported(what string) error {
	return fmt.Errorf("%w: %s; convert it to PNG or plain TIFF", ErrUnsupported, what)
}

// Damaged describes a file that breaks its format's rules.
func Damaged(what string) error { return fmt.Errorf("%w: %s", ErrDamaged, what) }

// A File is an image whose header has been read. Nothing in proportion to its
// size is allocated before Decode, so the caller can refuse it.
type File struct {
	// Width and Height are as stored, before Orientation is applied.
	Width, Height int
	// Channels is 1 or 3, except in a Stack of one page. Alpha is not counted.
	Channels int
	// Depth is the NumPy name of the type that holds the samples.
	Depth string
	// Orientation is the TIFF and EXIF tag: 2 to 8 flip or turn the picture.
	Orientation int
	// Warnings say what the file holds that Decode leaves out.
	Warnings []string
	// Array says that the file does not tell whether its channels are colours.
	Array  bool
	Decode func() (*Pixels, error)
}

// Pixels are the samples of a File.
type Pixels struct {
	// Colour holds the channels one after another, each row by row.
	Colour []float64
	// Alpha is nil, or a plane that runs from 0 (clear) to Opaque.
	Alpha []float64
	// Opaque is the value of full alpha and of white. If 0, it is the largest
	// value of an integer depth.
	Opaque float64
	// Premultiplied says that Colour has been multiplied by the opacity.
	Premultiplied bool
}

// NewPixels returns zeroed planes for f.
func (f *File) NewPixels(alpha bool) *Pixels {
	n := f.Width * f.Height
	p := &Pixels{Colour: huge.Make[float64](n * f.Channels)}
	if alpha {
		p.Alpha = make([]float64, n)
	}
	return p
}

// Planes returns the colour planes of n samples each, then alpha if there is any.
func (p *Pixels) Planes(n int) [][]float64 {
	var planes [][]float64
	for i := 0; i < len(p.Colour); i += n {
		planes = append(planes, p.Colour[i:i+n])
	}
	if p.Alpha != nil {
		planes = append(planes, p.Alpha)
	}
	return planes
}

// Holds reports whether src has n bytes at offset.
func Holds(src *io.SectionReader, offset, n uint64) bool {
	size := uint64(src.Size())
	return offset <= size && n <= size-offset
}

// Bytes reads n bytes at offset, allocating only if src has them.
func Bytes(src *io.SectionReader, offset, n uint64) ([]byte, error) {
	if !Holds(src, offset, n) {
		return nil, ErrTruncated
	}
	b := make([]byte, n)
	_, err := io.ReadFull(io.NewSectionReader(src, int64(offset), int64(n)), b)
	return b, err
}
