package imgio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/raster"
)

// An npyArray is an NPY file whose header has been read.
type npyArray struct {
	npy.Header
	src  *io.SectionReader
	data io.Reader
	// samples is the length of the third axis, or 1.
	samples int
}

// openNPYArray reads the header of an array of two or three axes.
func openNPYArray(src *io.SectionReader, allowComplex bool) (npyArray, error) {
	in := bufio.NewReader(whole(src))
	h, err := npy.ReadHeader(in)
	a := npyArray{h, src, in, 1}
	switch {
	case errors.Is(err, npy.ErrUnsupported):
		err = fmt.Errorf("%w: %w", ErrUnsupported, err)
	case err != nil:
	case h.DType.IsComplex() && !allowComplex:
		err = fmt.Errorf("%w: an NPY array of complex numbers; save their magnitude or real part", ErrUnsupported)
	case len(h.Shape) == 3:
		a.samples = h.Shape[2]
	case len(h.Shape) != 2:
		err = fmt.Errorf("%w: an NPY array of shape %v; save it as height × width, or height × width × planes",
			ErrUnsupported, h.Shape)
	}
	return a, err
}

func openNPY(src *io.SectionReader) (*raster.File, error) {
	a, err := openNPYArray(src, false)
	if err != nil {
		return nil, err
	}
	if a.samples != 1 && a.samples != 3 && a.samples != 4 {
		return nil, fmt.Errorf("%w: an NPY array of shape %v is not one grey or colour picture; %w",
			ErrUnsupported, a.Shape, ErrStack)
	}
	return a.file(min(a.samples, 3)), nil
}

func openNPYStack(src *io.SectionReader, planes Planes) (raster.Stack, error) {
	a, err := openNPYArray(src, planes == Complex)
	if err != nil {
		return raster.Stack{}, err
	}
	f := a.file(a.samples)
	if a.DType.IsComplex() {
		f.Channels, f.Depth = 2*a.samples, string(Float64)
		if a.DType == npy.Complex64 {
			f.Depth = string(Float32)
		}
	}
	if f.Height > 1 && f.Height <= min(f.Width, a.samples)/2 {
		f.Warnings = []string{fmt.Sprintf("the array is read as %d planes that are %d pixels high; "+
			"if its first axis counts the planes, save numpy.moveaxis(array, 0, -1)", a.samples, f.Height)}
	}
	return raster.OnePage(f), nil
}

// file describes the array as so many channels. One further sample is alpha.
func (a npyArray) file(channels int) *raster.File {
	f := &raster.File{
		Width: a.Shape[1], Height: a.Shape[0], Channels: channels, Depth: raster.DepthOf(a.DType), Array: true,
	}
	f.Decode = func() (*raster.Pixels, error) { return a.decode(f) }
	return f
}

func (a npyArray) decode(f *raster.File) (*raster.Pixels, error) {
	if !raster.Holds(a.src, 0, uint64(a.Len()*a.DType.Size())) {
		return nil, raster.ErrTruncated
	}
	if a.DType.IsComplex() {
		re, im, err := npy.ReadComplex(a.data, a.Header)
		return &raster.Pixels{Colour: slices.Concat(re, im)}, err
	}
	values, err := npy.ReadFloats(a.data, a.Header)
	if err != nil {
		return nil, err
	}
	pixels := &raster.Pixels{Colour: values}
	if a.samples > 1 {
		pixels = f.NewPixels(a.samples > f.Channels)
		planes, n := pixels.Planes(f.Width*f.Height), f.Width*a.samples
		for y := range f.Height { // a row stays in cache while each plane takes its part
			raster.Deinterleave(planes, y*f.Width, values[y*n:][:n], a.samples)
		}
	}
	if a.DType == npy.Bool {
		pixels.SetWhite(1)
	}
	return pixels, nil
}

func writeNPY(w io.Writer, s storage) error {
	img := s.img
	shape := []int{img.Height, img.Width}
	switch {
	case img.Planes == Complex && (img.Depth == Float32 || img.Depth.Bits() <= 16):
		return npy.FromValues(shape, complexValues[complex64](s)).Write(w)
	case img.Planes == Complex:
		return npy.FromValues(shape, complexValues[complex128](s)).Write(w)
	case img.Channels > 1 || img.Planes.IsStack():
		shape = append(shape, img.Channels)
	}
	values, n := make([]float64, len(img.Pix)), img.Width*img.Channels
	for y := range img.Height {
		s.row(values[y*n:][:n], y)
	}
	return npy.Write(w, shape, npy.DType(s.depth), values)
}

func complexValues[T complex64 | complex128](s storage) []T {
	values, buf := make([]T, 0, len(s.img.Pix)/2), s.newRow()
	for y := range s.img.Height {
		for parts := range slices.Chunk(s.row(buf, y), 2) {
			values = append(values, T(complex(parts[0], parts[1])))
		}
	}
	return values
}
