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
	// warnings is empty if the file holds the image's own values and shape.
	warnings []string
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
		columns, rows := 1, 1
		if img.Planes.IsStack() {
			columns, rows = img.sheetGrid()
		}
		return fitStorage(img, "JPEG", Uint8), checkSides("JPEG", columns*img.Width, rows*img.Height)
	case GIF:
		s := fitStorage(img, "GIF", Uint8)
		if img.isColour() {
			s.warnings = append(s.warnings, "GIF holds 256 colours, so the picture is dithered; use .png to keep them all")
		}
		return s, checkSides("GIF", img.Width, img.Height)
	}
	return storage{}, fmt.Errorf("unknown image format %q", format)
}

func checkSides(name string, width, height int) error {
	if max(width, height) > math.MaxUint16 {
		return fmt.Errorf("%s cannot hold %d×%d pixels; use .png or .tif", name, width, height)
	}
	return nil
}

// asPicture puts the planes of a stack on a contact sheet, on the stack's scale.
func (s storage) asPicture() storage {
	if stack := s.img; stack.Planes.IsStack() && stack.Channels > 1 {
		s.img = stack.Sheet()
		s.warnings = append(s.warnings, fmt.Sprintf(
			"the %d planes are written as one contact sheet, %d to a row; use .tif or .npy to keep them apart",
			stack.Channels, s.img.Width/stack.Width))
	}
	return s
}

// plane returns the storage of one channel, on the scale of all.
func (s storage) plane(c int) storage {
	s.img = &Image{Width: s.img.Width, Height: s.img.Height, Channels: 1, Depth: s.img.Depth, Pix: s.img.Plane(c)}
	return s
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
	default:
		lo, hi = img.displayRange()
	}
	step := (hi - lo) / top
	if !(step > 0) {
		step, hi = 1, lo+top
	}
	return storage{img, depth, lo, step, []string{
		fmt.Sprintf("%s: %.6g to %.6g is written as 0 to %g; use .tif or .npy to keep the values", why, lo, hi, top),
	}}
}

// displayRange returns black and white for samples of 32 bits or more, whose
// type says nothing about them. Most follow a convention; the rest are stretched.
func (img *Image) displayRange() (black, white float64) {
	lo, hi := img.extent()
	span := img.Peak
	if !img.Depth.IsFloat() {
		span = hi - lo
	}
	for _, convention := range []struct{ leastSpan, white float64 }{{1.0 / 8, 1}, {32, 255}, {256, 65535}} {
		// A recovered image overshoots a little at its edges, and is clipped there.
		if span >= convention.leastSpan && span <= 1.5*convention.white && img.excess(convention.white) <= span/50 {
			return 0, convention.white
		}
	}
	return lo, hi
}

// excess returns the root mean square of what lies outside 0 to white.
func (img *Image) excess(white float64) float64 {
	sum := 0.0
	for _, v := range img.Pix {
		d := v - clip(v, 0, white)
		sum += d * d
	}
	return math.Sqrt(sum / float64(len(img.Pix)))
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
			buf[img.Channels*x+c] = v
		}
	}
	s.encode(buf, buf)
	return buf
}

func (s storage) newRow() []float64 { return make([]float64, s.img.Width*s.img.Channels) }
