package instrument

import (
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// isSpectrum reports whether the readings are values of the image's DFT: complex
// numbers, or their two parts side by side.
func (im *importer) isSpectrum(a *arrayfile.Array) bool {
	twoParts := len(a.Shape) == 2 && a.Shape[1] == 2 && !a.IsVector() && im.Encoding == Signed && counterIn(a) < 0
	return im.m.Sensing == measure.Fourier && (a.Imag != nil || twoParts)
}

// takeSpectrum makes two real readings of each value, or one where the frequency
// is its own mirror image and so has no imaginary part.
func (im *importer) takeSpectrum(a, dark *arrayfile.Array) error {
	re, imag := a.Data, a.Imag
	switch {
	case !im.listed():
		return messagef("complex readings, or two columns of them, need their frequencies: give %s with a list of indices or a mask", settingRows)
	case im.Encoding != Signed || dark != nil:
		return messagef("complex readings are already differenced; leave out %s and %s", settingEncoding, settingDark)
	case imag == nil:
		re, imag = a.Column(0), a.Column(1)
	case !a.IsVector():
		return messagef("the readings are a %s array; give one complex value for each frequency of %s, in its order", a.Size(), settingRows)
	}
	frequencies, err := im.frequencies()
	if err != nil {
		return err
	}
	if len(re) > len(frequencies) {
		return messagef("%d complex readings for %d frequencies; check that %s belongs to these readings", len(re), len(frequencies), settingRows)
	} else if len(re) < len(frequencies) {
		im.warnf("%d complex readings for %d frequencies: the first %[1]d are used", len(re), len(frequencies))
	}

	var rows []int32
	var y []float64
	s := im.m.Setup()
	for i, k := range frequencies[:len(re)] {
		switch mirror := s.Mirror(k); {
		case k < mirror:
			rows, y = append(rows, k, mirror), append(y, re[i], -imag[i])
		case k > mirror:
			rows, y = append(rows, mirror, k), append(y, re[i], imag[i])
		default:
			rows, y = append(rows, k), append(y, re[i])
		}
	}
	im.m.Rows[0], im.m.Y[0] = rows, y
	im.normalise()
	return nil
}

// frequencies returns what the list or the mask names, without the mirror images
// that Fourier sensing adds to a mask. Pixel sensing adds none.
func (im *importer) frequencies() ([]int32, error) {
	opts := im.Patterns
	opts.Sensing, opts.Ratio = measure.Pixels, 0
	plain, err := measure.Prepare(im.Width, im.Height, opts)
	if err != nil {
		return nil, err
	}
	return plain.Rows[0], nil
}
