package imgio

import (
	"errors"
	"fmt"
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/reduce"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

// Grey returns the luma of an RGB image, with the BT.601 weights that JPEG
// uses, or the magnitude of a complex one, rounded to its depth. A grey image is
// returned itself, and so are bands and frames, each of which is grey already.
func (img *Image) Grey() *Image {
	if img.Channels == 1 || img.Planes == Bands || img.Planes == Frames {
		return img
	}
	grey := New(img.Width, img.Height, 1, img.Depth)
	if img.Planes == Complex {
		re, im := img.Plane(0), img.Plane(1)
		for i := range grey.Pix {
			grey.Pix[i] = math.Hypot(re[i], im[i])
		}
	} else {
		r, g, b := img.Plane(0), img.Plane(1), img.Plane(2)
		for i := range grey.Pix {
			// In this form equal channels give exactly their value.
			grey.Pix[i] = math.FMA(0.299, r[i]-g[i], math.FMA(0.114, b[i]-g[i], g[i]))
		}
	}
	grey.Quantise()
	if grey.Peak = img.Peak; img.Peak != 0 && img.Depth.IsFloat() {
		grey.Peak = grey.naturalPeak()
	}
	return grey
}

// Quantise clips and rounds the samples, in place, to values that the depth can
// hold. Halves round to even, as in NumPy.
func (img *Image) Quantise() {
	team := par.ForPass(len(img.Pix))
	defer team.Close()
	team.Ranges(len(img.Pix), func(lo, hi int) { quantise(img.Pix[lo:hi], img.Pix[lo:hi], img.Depth) })
}

func quantise(dst, src []float64, depth Depth) {
	dst = dst[:len(src)]
	switch depth {
	case Float64:
		copy(dst, src)
	case Float32:
		for i, v := range src {
			dst[i] = float64(float32(clip(v, -math.MaxFloat32, math.MaxFloat32)))
		}
	default:
		lo, hi := depth.Range()
		vec.Round(dst, src, lo, hi)
	}
}

// clip is quicker than min and max, which order NaNs and signed zeros.
func clip(v, lo, hi float64) float64 {
	if v < lo {
		return lo
	}
	if v > hi {
		return hi
	}
	return v
}

// extent returns the smallest and the largest sample.
func (img *Image) extent() (lo, hi float64) {
	lo, hi = img.Pix[0], img.Pix[0]
	for _, v := range img.Pix {
		if v < lo {
			lo = v
		} else if v > hi {
			hi = v
		}
	}
	return lo, hi
}

// naturalPeak returns the Peak that the image has when read from a file.
func (img *Image) naturalPeak() float64 {
	lo, hi := img.Depth.Range()
	if img.Depth.IsFloat() {
		lo, hi = img.extent()
	}
	switch {
	case hi > lo:
		return hi - lo
	case hi != 0:
		return math.Abs(hi)
	}
	return 1
}

// Validate reports an image whose fields contradict each other, or that holds
// NaN or an infinity.
func (img *Image) Validate() error {
	if img == nil {
		return errors.New("the image is nil")
	}
	if err := img.Planes.Check(img.Channels); err != nil {
		return err
	}
	switch {
	case img.Depth.Bits() == 0:
		return fmt.Errorf("the image has the unknown depth %q", img.Depth)
	case img.Width < 1 || img.Height < 1 || img.Width > len(img.Pix)/img.Height/img.Channels ||
		len(img.Pix) != img.Width*img.Height*img.Channels:
		return fmt.Errorf("the image is %d×%d×%d and has %d samples", img.Width, img.Height, img.Channels, len(img.Pix))
	case !(img.Peak >= 0) || math.IsInf(img.Peak, 0):
		return fmt.Errorf("the image's peak is %v", img.Peak)
	}
	return img.checkFinite()
}

func (img *Image) checkFinite() error {
	team := par.ForPass(len(img.Pix))
	defer team.Close()
	if reduce.NormInf(img.Pix, team) <= math.MaxFloat64 {
		return nil
	}
	count, first := 0, 0
	for i, v := range img.Pix {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			if count++; count == 1 {
				first = i % (img.Width * img.Height)
			}
		}
	}
	return fmt.Errorf("%d of %d samples are NaN or infinite, the first at row %d, column %d",
		count, len(img.Pix), first/img.Width, first%img.Width)
}
