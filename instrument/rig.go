// Package instrument connects measurements to a real instrument: it renders the
// patterns to show, and turns the detector's readings into measurements.
//
// A pattern has a peak of 1, and a reading is the plain sum of pattern times
// image. Measurements of Walsh and Fourier sensing use rows of unit norm
// instead, so readings are rescaled on the way in.
package instrument

import (
	"fmt"
	"math"
	"math/bits"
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

// readings returns the number of readings of one pattern.
func (e Encoding) readings() int {
	if e == Pairs {
		return 2
	}
	return 1
}

// Sensings returns the sensing kinds that instruments have.
func Sensings() []measure.Sensing {
	return []measure.Sensing{measure.Walsh, measure.Fourier, measure.Pixels, measure.Matrix}
}

// A Rig describes an instrument.
type Rig struct {
	Width, Height int
	Patterns      measure.Options
	Encoding      Encoding
}

// Validate makes the checks that need neither readings nor files.
func (r Rig) Validate() error {
	switch kind := r.Patterns.Sensing; {
	case !slices.Contains(Sensings(), kind):
		return fmt.Errorf("--sensing %q: an instrument's sensing is one of %v", kind, Sensings())
	case r.Encoding != Signed && r.Encoding != Pairs && r.Encoding != Binary:
		return fmt.Errorf("--encoding %q: use %s, %s or %s", r.Encoding, Signed, Pairs, Binary)
	case kind == measure.Walsh && (bits.OnesCount(uint(r.Width)) != 1 || bits.OnesCount(uint(r.Height)) != 1):
		return fmt.Errorf("--size %dx%d: the sides of a Walsh pattern are powers of two; give the size before any cropping, such as %dx%d, "+
			"or use --sensing fourier or matrix, which take any size", r.Width, r.Height, 1<<bits.Len(uint(r.Width-1)), 1<<bits.Len(uint(r.Height-1)))
	}
	return nil
}

func setupOf(m *measure.Measurements) sensing.Setup {
	return sensing.Setup{Kind: sensing.Kind(m.Sensing), Width: m.Width, Height: m.Height, Block: m.Block}
}

// layout returns the number of detectors, one for each block, and of patterns.
func layout(m *measure.Measurements) (blocks, patterns int) {
	across, down := setupOf(m).Blocks()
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
