package instrument

import (
	"math"
	"slices"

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
)

// Encodings returns every encoding, the default first.
func Encodings() []Encoding { return []Encoding{Signed, Pairs, Binary} }

// readings returns the number of readings of one pattern.
func (e Encoding) readings() int {
	if e == Pairs {
		return 2
	}
	return 1
}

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
	case f.validate != nil:
		return f.validate(r)
	}
	return nil
}

// layout returns the number of detectors, one for each block, and of patterns.
func layout(m *measure.Measurements) (blocks, patterns int) {
	across, down := m.Setup().Blocks()
	return across * down, len(m.Rows[0]) / (across * down)
}

// patternNorm returns the factor between a row of the operator and its pattern.
func patternNorm(s sensing.Setup, row int32) float64 {
	switch n := float64(s.Pixels()); {
	case s.Kind == sensing.Fourier && s.Mirror(row) != row:
		return math.Sqrt(n / 2)
	case s.Kind == sensing.Fourier, s.Kind == sensing.Walsh:
		return math.Sqrt(n)
	}
	return 1
}
