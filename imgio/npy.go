package imgio

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/raster"
)

func openNPY(src *io.SectionReader) (*raster.File, error) {
	in := bufio.NewReader(whole(src))
	h, err := npy.ReadHeader(in)
	if errors.Is(err, npy.ErrUnsupported) {
		return nil, fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	if err != nil {
		return nil, err
	}
	if h.DType.IsComplex() {
		return nil, fmt.Errorf("%w: an NPY array of complex numbers; save their magnitude or real part", ErrUnsupported)
	}
	samples := 1
	if len(h.Shape) == 3 {
		samples = h.Shape[2]
	}
	if len(h.Shape) < 2 || len(h.Shape) > 3 || samples != 1 && samples != 3 && samples != 4 {
		return nil, fmt.Errorf("%w: an NPY array of shape %v; save it as height × width, or height × width × 1, 3 or 4",
			ErrUnsupported, h.Shape)
	}
	f := &raster.File{Width: h.Shape[1], Height: h.Shape[0], Channels: min(samples, 3), Depth: raster.DepthOf(h.DType)}
	f.Decode = func() (*raster.Pixels, error) {
		if !raster.Holds(src, 0, uint64(h.Len()*h.DType.Size())) {
			return nil, raster.ErrTruncated
		}
		values, err := npy.ReadFloats(in, h)
		if err != nil {
			return nil, err
		}
		pixels := &raster.Pixels{Colour: values}
		if samples > 1 {
			pixels = f.NewPixels(samples == 4)
			raster.Deinterleave(pixels.Planes(f.Width*f.Height), 0, values, samples)
		}
		if h.DType == npy.Bool {
			pixels.SetWhite(1)
		}
		return pixels, nil
	}
	return f, nil
}

func writeNPY(w io.Writer, s storage) error {
	shape := []int{s.img.Height, s.img.Width}
	if s.img.Channels > 1 {
		shape = append(shape, s.img.Channels)
	}
	values, n := make([]float64, len(s.img.Pix)), s.img.Width*s.img.Channels
	for y := range s.img.Height {
		s.row(values[y*n:][:n], y)
	}
	return npy.Write(w, shape, npy.DType(s.depth), values)
}
