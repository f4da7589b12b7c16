package instrument

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// patternFamily is that of instruments that show patterns one at a time.
func patternFamily() family {
	return family{
		kinds:    []measure.Sensing{measure.Walsh, measure.Fourier, measure.Pixels, measure.Matrix},
		validate: validatePatterns,
		read:     readPatterns,
	}
}

func validatePatterns(r Rig) error {
	if r.Patterns.Sensing == measure.Walsh && (r.Width&(r.Width-1) != 0 || r.Height&(r.Height-1) != 0) {
		return messagef("%s %dx%d: the sides of a Walsh pattern are powers of two; give the size before any cropping, "+
			"such as %dx%d, or use %s fourier or matrix, which take any size", settingSize, r.Width, r.Height,
			1<<bits.Len(uint(r.Width-1)), 1<<bits.Len(uint(r.Height-1)), settingSensing)
	}
	return nil
}

// An importer reads the readings of patterns into m.
type importer struct {
	*session
	m *measure.Measurements
}

func readPatterns(_ context.Context, s *session) error {
	s.Encoding = cmp.Or(s.Encoding, Signed)
	if s.Width == 0 {
		return ErrNoSize
	}
	opts := s.Patterns
	if opts.Ratio == 0 && !s.listed() {
		opts.Ratio = 1
	}
	m, err := measure.Prepare(s.Width, s.Height, opts)
	if err != nil {
		return err
	}
	im := &importer{s, m}
	readings, dark := s.underMask(s.Values.table()), s.underMask(s.Dark.table())
	if im.isSpectrum(readings) {
		err = im.takeSpectrum(readings, dark)
	} else {
		err = im.takeReadings(readings, dark)
	}
	if s.Noise != nil {
		s.recordNoise(m, *s.Noise)
	}
	s.Sets = append(s.Sets, m)
	return err
}

// recordNoise notes in imported measurements what the standard deviation of a
// reading's error has become in decoding and rescaling.
func (r Rig) recordNoise(m *measure.Measurements, deviation float64) {
	switch {
	case r.Encoding == Pairs:
		deviation *= math.Sqrt2
	case r.Encoding == Binary && (m.Sensing == measure.Walsh || m.Sensing == measure.Fourier):
		deviation *= 2
	}
	const typicalRow = 1 // the few Fourier patterns without a partner have another norm
	m.Noise, m.NoiseKnown = deviation/patternNorm(m.Setup(), typicalRow), true
}

// listed reports whether the user gave the patterns, as opposed to an order.
func (r Rig) listed() bool {
	return r.Patterns.Rows != nil || r.Patterns.Mask != nil || r.Patterns.Matrix != nil
}

func (im *importer) takeReadings(readings, dark *arrayfile.Array) error {
	if readings.Imag != nil {
		return messagef("the readings are complex, as only those of %s can be", to(settingSensing, measure.Fourier))
	}
	lit := *readings
	lit.Data = slices.Clone(lit.Data)
	switch {
	case dark == nil:
	case slices.Equal(dark.Sides(), lit.Sides()):
		floats.Sub(lit.Data, dark.Data)
	case dark.IsVector():
		floats.AddConst(-stat.Mean(dark.Data, nil), lit.Data)
	default:
		return messagef("the readings are %s but the dark readings %s; give %s the same shape, or one column of it",
			lit.Size(), dark.Size(), settingDark)
	}
	raw, err := im.arrange(&lit)
	if err != nil {
		return err
	}
	if err := im.keepFirst(len(raw)); err != nil {
		return err
	}
	im.decode(raw)
	im.diagnose(raw)
	im.normalise()
	return nil
}

// decode sets Y to the readings that the signed patterns would have given, or
// else changes the matrix to the patterns that were shown.
func (im *importer) decode(raw []float64) {
	y := slices.Clone(raw)
	if im.Encoding == Pairs {
		_, y = sumsAndDifferences(raw)
	}
	im.m.Y[0] = y
	switch kind := im.m.Sensing; {
	case kind == measure.Matrix:
		im.decodeMatrix()
	case kind != measure.Pixels && im.Encoding == Binary:
		im.removeHalfLight()
	}
}

func sumsAndDifferences(raw []float64) (sums, differences []float64) {
	for ; len(raw) >= 2; raw = raw[2:] {
		sums, differences = append(sums, raw[0]+raw[1]), append(differences, raw[0]-raw[1])
	}
	return sums, differences
}

// removeHalfLight turns each reading of (1+P)/2 into that of P. It needs the
// whole light, which the uniform pattern reads.
func (im *importer) removeHalfLight() {
	m := im.m
	if !slices.Contains(m.Rows[0], 0) {
		im.warnf("the all-white pattern is not among the rows, so its reading is taken as twice the median; " +
			"any error in that shows in the top left pixel")
		m.Rows[0], m.Y[0] = append(m.Rows[0], 0), append(m.Y[0], 2*median(m.Y[0]))
	}
	whole := im.wholeLight()
	for i, v := range m.Y[0] {
		m.Y[0][i] = 2*v - whole
	}
}

// wholeLight returns the mean reading of row 0, or NaN if there is none.
func (im *importer) wholeLight() float64 {
	var sum, count float64
	for i, row := range im.m.Rows[0] {
		if row == 0 {
			sum, count = sum+im.m.Y[0][i], count+1
		}
	}
	return sum / count
}

func (im *importer) decodeMatrix() {
	a := im.m.Matrix
	peak, hasNegatives := matrixRange(a)
	entries := a.RawMatrix().Data
	switch {
	case im.Encoding == Pairs && !hasNegatives: // a mask less its complement
		floats.Scale(2, entries)
		floats.AddConst(-peak, entries)
	case im.Encoding == Binary && hasNegatives:
		floats.Scale(0.5/peak, entries)
		floats.AddConst(0.5, entries)
	}
}

func matrixRange(a *mat.Dense) (peak float64, hasNegatives bool) {
	lo, hi := mat.Min(a), mat.Max(a)
	return max(-lo, hi), lo < 0
}

func (im *importer) normalise() {
	s := im.m.Setup()
	for i, row := range im.m.Rows[0] {
		im.m.Y[0][i] /= patternNorm(s, row)
	}
}
