package metric

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/vec"
)

var errOverflow = errors.New("the images differ by too many orders of magnitude to be scored")

// A pair is two images of the same shape, in the same units.
type pair struct {
	ref, img *imgio.Image
	peak     float64
}

func newPair(ref, img *imgio.Image) (pair, error) {
	if err := ref.Validate(); err != nil {
		return pair{}, fmt.Errorf("reference: %w", err)
	}
	if err := img.Validate(); err != nil {
		return pair{}, err
	}
	if ref.Width != img.Width || ref.Height != img.Height {
		return pair{}, fmt.Errorf("the sizes differ: the reference is %d×%d and the image is %d×%d",
			ref.Width, ref.Height, img.Width, img.Height)
	}
	if ref.Channels != img.Channels {
		cure := "make both grey or both colour"
		if ref.Planes.IsStack() || img.Planes.IsStack() {
			cure = "compare stacks with the same number of planes"
		}
		return pair{}, fmt.Errorf("the channels differ: the reference has %d and the image has %d; %s",
			ref.Channels, img.Channels, cure)
	}
	p := pair{ref: ref, img: img, peak: peak(ref)}
	if ref.Depth == img.Depth {
		return p, nil
	}
	err := p.matchUnits()
	return p, err
}

func peak(ref *imgio.Image) float64 {
	if ref.Peak > 0 {
		return ref.Peak
	}
	if span := slices.Max(ref.Pix) - slices.Min(ref.Pix); span > 0 {
		return span
	}
	if ref.Pix[0] != 0 {
		return math.Abs(ref.Pix[0])
	}
	return 1
}

// unitsRatio is how far the magnitudes of two images in the same units may differ.
const unitsRatio = 8

// matchUnits brings an image of another depth into the units of the reference.
func (p *pair) matchUnits() error {
	refSize, imgSize := vec.NormInf(p.ref.Pix), vec.NormInf(p.img.Pix)
	refLo, refHi, refOK := blackAndWhite(p.ref, refSize, imgSize)
	imgLo, imgHi, imgOK := blackAndWhite(p.img, imgSize, refSize)
	if refOK && imgOK {
		scaled := *p.img
		scaled.Pix = make([]float64, len(p.img.Pix))
		for i, v := range p.img.Pix {
			scaled.Pix[i] = refLo + (v-imgLo)*(refHi-refLo)/(imgHi-imgLo)
		}
		p.img = &scaled
		return nil
	}
	if small := min(refSize, imgSize); small > 0 && max(refSize, imgSize) > unitsRatio*small {
		return fmt.Errorf("the units differ: the %s reference reaches %.6g and the %s image %.6g; scale one to the other",
			p.ref.Depth, refSize, p.img.Depth, imgSize)
	}
	return nil
}

// blackAndWhite returns the values that convention gives those colours in an
// image of the given magnitude, when it is compared with one of another.
func blackAndWhite(img *imgio.Image, size, otherSize float64) (black, white float64, ok bool) {
	switch {
	case img.Depth.Bits() <= 16:
		black, white = img.Depth.Range()
		return black, white, true
	case img.Peak == 0 || otherSize <= unitsRatio*size:
		return 0, 0, false
	case size <= 1.5:
		return 0, 1, true
	}
	return 0, 255, size <= 1.5*255 && otherSize > 255
}
