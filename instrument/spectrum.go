package instrument

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// isSpectrum reports whether the readings are values of the image's DFT: complex
// numbers, or their two parts side by side.
func (im *importer) isSpectrum(a *arrayfile.Array) bool {
	twoParts := len(a.Shape) == 2 && a.Shape[1] == 2 && !a.IsVector() && im.Encoding == Signed && counterIn(a) < 0
	return im.Patterns.Sensing == measure.Fourier && (a.Imag != nil || twoParts)
}

func partsOf(a *arrayfile.Array) (re, imag []float64) {
	if a.Imag == nil {
		return a.Column(0), a.Column(1)
	}
	return a.Data, a.Imag
}

// expectSpectrum refuses settings that a spectrum cannot have, and finds its centre.
func (im *importer) expectSpectrum(a *arrayfile.Array) error {
	switch {
	case !im.listed():
		return messagef("complex readings, or two columns of them, need their frequencies: "+
			"give %s with a list of indices or a mask", settingRows)
	case im.Encoding != Signed || im.Dark != nil || im.Monitor != nil:
		return messagef("complex readings are already differenced; leave out %s, %s and %s",
			settingEncoding, settingDark, settingMonitor)
	case a.Imag != nil && !a.IsVector():
		return messagef("the readings are a %s array; give one complex value for each frequency of %s, in its order",
			a.Size(), settingRows)
	case im.Centre == Middle || im.Centre == Corner:
		return nil
	}
	re, imag := partsOf(a)
	var strongest float64
	var x, y int
	for i, k := range im.marked() {
		// The margin lets frequency zero win a tie, as for a single bright pixel.
		if i < len(re) && math.Hypot(re[i], imag[i]) > 1.01*strongest {
			strongest = math.Hypot(re[i], imag[i])
			x, y = im.position(k)
		}
	}
	near := func(at, centre, side int) bool { return (at-centre+side+side/16)%side <= side/16*2 }
	if w, h := im.Width, im.Height; near(x, 0, w) && near(y, 0, h) {
		im.Centre = Corner
	} else if near(x, w/2, w) && near(y, h/2, h) {
		im.Centre, im.Notes = Middle, append(im.Notes, centredNote("the spectrum is strongest"))
	}
	return nil
}

func (im *importer) takeSpectra(planes []*arrayfile.Array) error {
	m, frequencies := im.m, im.m.Rows[0]
	if re, _ := partsOf(planes[0]); len(re) > len(frequencies) {
		return messagef("%d complex readings for %d frequencies; check that %s belongs to these readings",
			len(re), len(frequencies), settingRows)
	} else if len(re) < len(frequencies) {
		im.warnf("%d complex readings for %d frequencies: the first %[1]d are used", len(re), len(frequencies))
		frequencies = frequencies[:len(re)]
	}
	m.Y, m.Rows = make([][]float64, len(planes)), make([][]int32, len(planes))
	for p, plane := range planes {
		re, imag := partsOf(plane)
		if err := im.checkReal(p, frequencies, re, imag); err != nil {
			return err
		}
		m.Rows[p], m.Y[p] = bothParts(m, frequencies, re, imag)
	}
	return nil
}

// bothParts makes two real readings of each value, or one where the frequency is its
// own mirror image and so has no imaginary part.
func bothParts(m *measure.Measurements, frequencies []int32, re, imag []float64) (rows []int32, y []float64) {
	for i, k := range frequencies {
		switch other := mirror(m, k); {
		case k < other:
			rows, y = append(rows, k, other), append(y, re[i], -imag[i])
		case k > other:
			rows, y = append(rows, other, k), append(y, re[i], imag[i])
		default:
			rows, y = append(rows, k), append(y, re[i])
		}
	}
	return rows, y
}

// checkReal relies on a real image having conjugate values at mirrored frequencies. Noise
// breaks that equally everywhere, and a phase most where the values are strongest.
func (im *importer) checkReal(plane int, frequencies []int32, re, imag []float64) error {
	values := make(map[int32]complex128, len(frequencies))
	var sizes []float64
	for i, k := range frequencies {
		if v := complex(re[i], imag[i]); !cmplx.IsNaN(v) {
			values[k], sizes = v, append(sizes, cmplx.Abs(v))
		}
	}
	type pair struct{ size, gap float64 }
	var pairs []pair
	for k, v := range values {
		if other, found := values[mirror(im.m, k)]; found && k <= mirror(im.m, k) {
			pairs = append(pairs, pair{cmplx.Abs(v) + cmplx.Abs(other), cmplx.Abs(v - cmplx.Conj(other))})
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int { return cmp.Or(cmp.Compare(b.size, a.size), cmp.Compare(b.gap, a.gap)) })
	var share float64
	for _, p := range pairs[:min(len(pairs), 16)] {
		if p.gap > 8*quantile(sizes, 0.5) { // no noise is larger than the typical value
			share = max(share, p.gap/p.size)
		}
	}
	const text = "mirrored frequencies disagree by up to %.0f%%, so the image is not real but has a phase; " +
		"import the whole array with %s, which recovers complex images"
	if kspace := to(settingSensing, measure.KSpace); share > 0.2 {
		return messagef(text, 100*share, kspace)
	} else if share > 0.02 {
		im.doubt(plane, text, 100*share, kspace)
	}
	return nil
}
