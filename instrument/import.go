package instrument

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// An importer is the state of one call of Import.
type importer struct {
	Rig
	m    *measure.Measurements
	warn func(string)
}

func (im *importer) warnf(format string, args ...any) { im.warn(fmt.Sprintf(format, args...)) }

// Import turns readings into measurements, and warns where they do not look like
// those of the rig. Dark is what the detector reads without light: nil, a value
// for each reading, or a list of any other length to be averaged.
func (r Rig) Import(readings, dark *arrayfile.Array, warn func(string)) (*measure.Measurements, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	opts := r.Patterns
	if opts.Ratio == 0 && !r.listed() {
		opts.Ratio = 1
	}
	m, err := measure.Prepare(r.Width, r.Height, opts)
	if err != nil {
		return nil, err
	}
	im := &importer{r, m, warn}
	if at := slices.IndexFunc(readings.Data, isOverload); at >= 0 {
		return nil, fmt.Errorf("value %d is %g, which is how a meter reports an overload; measure again on a wider range", at+1, readings.Data[at])
	}
	readings, dark = r.underMask(readings), r.underMask(dark)
	if im.isSpectrum(readings) {
		err = im.takeSpectrum(readings, dark)
	} else {
		err = im.takeReadings(readings, dark)
	}
	if err != nil {
		return nil, err
	}
	return m, m.Validate()
}

// RecordNoise notes in imported measurements what the standard deviation of a
// reading's error has become in decoding and rescaling.
func (r Rig) RecordNoise(m *measure.Measurements, deviation float64) {
	switch {
	case r.Encoding == Pairs:
		deviation *= math.Sqrt2
	case r.Encoding == Binary && (m.Sensing == measure.Walsh || m.Sensing == measure.Fourier):
		deviation *= 2
	}
	const typicalRow = 1 // the few Fourier patterns without a partner have another norm
	m.Noise, m.NoiseKnown = deviation/patternNorm(setupOf(m), typicalRow), true
}

// listed reports whether the user gave the patterns, as opposed to an order.
func (r Rig) listed() bool {
	return r.Patterns.Rows != nil || r.Patterns.Mask != nil || r.Patterns.Matrix != nil
}

// isOverload knows the codes of SCPI instruments for infinity and NaN.
func isOverload(v float64) bool { return math.Abs(v) >= 9.9e37 && math.Abs(v) <= 9.91e37 }

func (im *importer) takeReadings(readings, dark *arrayfile.Array) error {
	if readings.Imag != nil {
		return errors.New("the readings are complex, as only those of --sensing fourier can be")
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
		return fmt.Errorf("the readings are %s but the dark readings %s; give --dark the same shape, or one column of it as FILE:NAME", lit.Size(), dark.Size())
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
		im.warn("the all-white pattern is not among the rows, so its reading is taken as twice the median; " +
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
	s := setupOf(im.m)
	for i, row := range im.m.Rows[0] {
		im.m.Y[0][i] /= patternNorm(s, row)
	}
}
