package instrument

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// An Encoding is a way to show a pattern P that has negative values.
type Encoding string

// The encodings.
const (
	// Signed readings are those of P itself.
	Signed Encoding = "signed"
	// Pairs are readings of (1+P)/2 and then of (1−P)/2.
	Pairs Encoding = "pairs"
	// Binary readings are those of (1+P)/2 alone.
	Binary Encoding = "binary"
	// ThreeStep and FourStep are for Fourier sensing. A frequency with the phase θ has
	// N readings, and reading k is that of (1 + cos(θ + 2πk/N))/2.
	ThreeStep Encoding = "three-step"
	FourStep  Encoding = "four-step"
)

// Encodings returns every encoding, the default first.
func Encodings() []Encoding { return []Encoding{Signed, Pairs, Binary, ThreeStep, FourStep} }

// readings returns the number of readings of one pattern.
func (e Encoding) readings() int {
	switch e {
	case Pairs:
		return 2
	case ThreeStep:
		return 3
	case FourStep:
		return 4
	}
	return 1
}

func (e Encoding) stepped() bool { return e.readings() > 2 }

// Sensings returns the sensing kinds that instruments have.
func Sensings() []measure.Sensing {
	var kinds []measure.Sensing
	for _, f := range families() {
		kinds = append(kinds, f.kinds...)
	}
	return kinds
}

// A Rig describes an instrument.
type Rig struct {
	// Width and Height are those of the picture. Import finds them, if both are 0,
	// wherever the readings or a mask tell them.
	Width, Height int
	// Patterns name the kind of sensing and choose its rows. The fields that add
	// noise to a simulation have no effect.
	Patterns measure.Options
	// Encoding is Signed if empty.
	Encoding Encoding
	// Planes is empty for one grey picture. Otherwise each pattern has many readings,
	// along the first or the last side of their array, and this says what they are.
	Planes imgio.Planes
	// Centre is Auto if empty.
	Centre Centre
	// InvertMask says that the mask marks what was not measured.
	InvertMask bool
	// Earlier holds the rounds so far of an adaptive scan, or is nil before the first.
	// Slides are then those of the next round, and Import returns Earlier with that round
	// added. Patterns.Ratio is where the scan ends. See also [Rig.Scan].
	Earlier *measure.Measurements

	// Axes names the sides of an array of k-space, with or without those of length 1.
	// They are found if it is nil. The mask may be a single row, which marks columns, or a
	// single column. The ratio, if set, keeps only that share of k-space.
	Axes []Axis
	// Origin is where the transform to k-space had the picture's origin: in the Middle for
	// a scanner, in the Corner for a plain FFT. It is Auto if empty.
	Origin Centre
	// Coils is nil, or holds the coils' sensitivity maps, shaped as k-space or one slice of it.
	Coils *Array

	// Masks are those of a snapshot camera: height × width, with one mask for each plane
	// along the first or the last side. With Patterns.Disperse, one may serve all bands.
	// Slides and Options draw the masks if it is nil. Import does not.
	Masks *Array
}

// Validate makes the checks that need no readings.
func (r Rig) Validate() error {
	f, known := familyOf(r.Patterns.Sensing)
	switch {
	case !known:
		return messagef("%s %q: an instrument's sensing is one of %v", settingSensing, r.Patterns.Sensing, Sensings())
	case r.Encoding != "" && !slices.Contains(Encodings(), r.Encoding):
		return messagef("%s %q: use one of %v", settingEncoding, r.Encoding, Encodings())
	case r.Width < 0 || r.Height < 0 || (r.Width == 0) != (r.Height == 0):
		return messagef("%s %dx%d: both sides must be above 0", settingSize, r.Width, r.Height)
	case !slices.Contains([]imgio.Planes{"", imgio.RGB, imgio.Bands, imgio.Frames}, r.Planes):
		return messagef("%s %q: use %s, %s or %s", settingPlanes, r.Planes, imgio.RGB, imgio.Bands, imgio.Frames)
	case !slices.Contains([]Centre{"", Auto, Middle, Corner}, r.Centre):
		return messagef("%s %q: use %s, %s or %s", settingCentre, r.Centre, Auto, Middle, Corner)
	case r.Earlier != nil && !r.adapts():
		return messagef("%s has no rounds to continue", to(settingSensing, r.Patterns.Sensing))
	case f.validate != nil:
		return f.validate(r)
	}
	return nil
}

// layout returns the number of detectors, one for each block, and of patterns.
func layout(m *measure.Measurements) (blocks, patterns int) {
	if m.Sensing != measure.Matrix {
		return 1, len(m.Rows[0])
	}
	across, down := sensing.Of(m).Blocks()
	return across * down, len(m.Rows[0]) / (across * down)
}

// firstPlane returns measurements of zeros with the rows of m's first plane.
func firstPlane(m *measure.Measurements) *measure.Measurements {
	one := *m
	one.Rows, one.Y = m.Rows[:1], [][]float64{make([]float64, len(m.Rows[0]))}
	return &one
}

// mirror returns the index of the frequency opposite to that of index k.
func mirror(m *measure.Measurements, k int32) int32 { return sensing.Of(m).Mirror(k) }

// patternNorm returns the factor between a row of the operator and its pattern.
func patternNorm(m *measure.Measurements, row int32) float64 {
	switch n := float64(m.Width * m.Height); {
	case m.Sensing == measure.Fourier && mirror(m, row) != row:
		return math.Sqrt(n / 2)
	case m.Sensing == measure.Fourier, m.Sensing == measure.Walsh:
		return math.Sqrt(n)
	case m.Sensing != measure.Matrix && m.Block > 0:
		return sensing.Of(m).Layout().Norm(row)
	}
	return 1
}
