package imgio

import (
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/huge"
)

// A Depth is the type of an image's samples in its file, named as in NumPy.
type Depth string

// The depths.
const (
	Uint8   Depth = "uint8"
	Uint16  Depth = "uint16"
	Uint32  Depth = "uint32"
	Int8    Depth = "int8"
	Int16   Depth = "int16"
	Int32   Depth = "int32"
	Float32 Depth = "float32"
	Float64 Depth = "float64"
)

// Bits returns the size of a sample, or 0 if d is not a known depth.
func (d Depth) Bits() int {
	switch d {
	case Uint8, Int8:
		return 8
	case Uint16, Int16:
		return 16
	case Uint32, Int32, Float32:
		return 32
	case Float64:
		return 64
	}
	return 0
}

// IsFloat reports whether samples are floating-point numbers.
func (d Depth) IsFloat() bool { return d == Float32 || d == Float64 }

// Range returns the smallest and largest sample: infinities for floats.
func (d Depth) Range() (lo, hi float64) {
	levels := math.Ldexp(1, d.Bits())
	switch d {
	case Uint8, Uint16, Uint32:
		return 0, levels - 1
	case Int8, Int16, Int32:
		return -levels / 2, levels/2 - 1
	}
	return math.Inf(-1), math.Inf(1)
}

// An Image is a grey or RGB picture, or a stack of planes, in the units of its
// file: 0 to 255 for eight bits. Functions that return an error check it with
// Validate; its other methods may panic on an image that fails that check.
type Image struct {
	Width, Height int
	// Channels counts the planes: 1 for grey, 3 for red, green and blue, or
	// however many a stack has.
	Channels int
	Depth    Depth
	// Peak is the span of values that PSNR refers to: the depth's whole range
	// for integers, and the largest sample less the smallest for floats (if
	// all are equal, their magnitude, or 1). It is 0 when unknown, as for an
	// instrument's readings.
	Peak float64
	// Pix holds the channels one after another, each row by row.
	Pix []float64
	// Planes says what the channels of a stack are. It is empty for grey and RGB.
	Planes Planes
}

// New returns an image of zeros. Its Peak is 0 if the depth is a float. New
// panics unless the sides are positive, channels is 1 or 3 and the depth is known.
func New(width, height, channels int, depth Depth) *Image {
	return NewStack(width, height, channels, depth, "")
}

// NewStack is New for planes of any meaning. It panics if the number of channels
// does not fit that meaning.
func NewStack(width, height, channels int, depth Depth, planes Planes) *Image {
	if planes.Check(channels) != nil || depth.Bits() == 0 ||
		width < 1 || height < 1 || width > math.MaxInt/height/channels {
		panic(fmt.Sprintf("imgio: no image is %d×%d×%d with depth %q and planes %q", width, height, channels, depth, planes))
	}
	img := &Image{Width: width, Height: height, Channels: channels, Depth: depth, Planes: planes}
	img.Pix = huge.Make[float64](width * height * channels)
	if lo, hi := depth.Range(); !depth.IsFloat() {
		img.Peak = hi - lo
	}
	return img
}

// Plane returns the part of Pix that holds channel c.
func (img *Image) Plane(c int) []float64 {
	n := img.Width * img.Height
	return img.Pix[c*n : (c+1)*n : (c+1)*n]
}
