package imgio

import (
	"fmt"
	"math"
)

// A storage says how a format holds an image: a sample v, once rounded to the
// image's depth, is written as (v − offset) / step, rounded to the file's depth.
type storage struct {
	img          *Image
	depth        Depth
	offset, step float64
	// warning is empty if the file holds the image's own values.
	warning string
}

func chooseStorage(img *Image, format Format) (storage, error) {
	if err := img.Validate(); err != nil {
		return storage{}, err
	}
	switch format {
	case TIFF, NPY:
		return storage{img: img, depth: img.Depth, step: 1}, nil
	case PNG:
		if img.Depth.Bits() == 8 {
			return fitStorage(img, "PNG", Uint8), nil
		}
		return fitStorage(img, "PNG", Uint16), nil
	case JPEG:
		if img.Width > math.MaxUint16 || img.Height > math.MaxUint16 {
			return storage{}, fmt.Errorf("JPEG cannot hold %d×%d pixels; use .png or .tif", img.Width, img.Height)
		}
		return fitStorage(img, "JPEG", Uint8), nil
	}
	return storage{}, fmt.Errorf("unknown image format %q", format)
}

// fitStorage maps an image onto the unsigned integers of a picture format.
func fitStorage(img *Image, name string, depth Depth) storage {
	if img.Depth == depth {
		return storage{img: img, depth: depth, step: 1}
	}
	_, top := depth.Range()
	lo, hi := img.Depth.Range()
	why := fmt.Sprintf("%s cannot hold %s samples", name, img.Depth)
	switch {
	case img.Depth.Bits() <= 16:
	case img.Peak == 0:
		why = fmt.Sprintf("the image has no known peak, so the %s is auto-ranged", name)
		lo, hi = img.extent()
	case img.Depth.IsFloat() && img.fitsUnitRange():
		lo, hi = 0, 1
	default:
		lo, hi = img.extent()
		if !img.Depth.IsFloat() {
			lo, hi = math.RoundToEven(lo), math.RoundToEven(hi)
		}
	}
	step := hi/top - lo/top // hi − lo may overflow
	if !(step > 0) {
		step, hi = 1, lo+top
	} else if img.Depth.Bits() <= 16 {
		step = (hi - lo) / top // exactly 1 or 257
	}
	return storage{img, depth, lo, step,
		fmt.Sprintf("%s: %.6g to %.6g is written as 0 to %g; use .tif or .npy to keep the values", why, lo, hi, top)}
}

// fitsUnitRange reports whether floats follow the convention that 0 is black
// and 1 is white. A recovered image overshoots a little at its edges, so a
// root-mean-square excess of a fiftieth of the peak is allowed.
func (img *Image) fitsUnitRange() bool {
	if img.Peak < 1.0/8 || img.Peak > 1 {
		return false
	}
	excess := 0.0
	for _, v := range img.Pix {
		d := v - clip(v, 0, 1)
		excess += d * d
	}
	return math.Sqrt(excess/float64(len(img.Pix))) <= img.Peak/50
}

// encode fills dst with what the file holds for the samples src.
func (s storage) encode(dst, src []float64) {
	quantise(dst, src, s.img.Depth)
	if s.depth == s.img.Depth {
		return
	}
	dst = dst[:len(src)]
	for i, v := range dst {
		dst[i] = (v - s.offset) / s.step
	}
	quantise(dst, dst, s.depth)
}

// decode turns the file's samples back into the image's units, in place.
func (s storage) decode(pix []float64) {
	if s.depth == s.img.Depth {
		return
	}
	for i, v := range pix {
		pix[i] = math.FMA(v, s.step, s.offset)
	}
}

// row returns the file's samples for row y, pixel by pixel. It uses buf, which
// has room for one row of all channels.
func (s storage) row(buf []float64, y int) []float64 {
	img := s.img
	if img.Channels == 1 {
		s.encode(buf, img.Pix[y*img.Width:][:img.Width])
		return buf
	}
	for c := range img.Channels {
		for x, v := range img.Plane(c)[y*img.Width:][:img.Width] {
			buf[3*x+c] = v
		}
	}
	s.encode(buf, buf)
	return buf
}

func (s storage) newRow() []float64 { return make([]float64, s.img.Width*s.img.Channels) }
