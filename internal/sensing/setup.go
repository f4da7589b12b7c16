package sensing

import (
	"math"

	"github.com/parnes-cs/parnes/internal/kernel/linop"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
	"github.com/parnes-cs/parnes/internal/sensing/seeded"
)

// A Meaning says what the planes of an image hold, spelled as in imgio.Planes.
type Meaning string

// The meanings.
const (
	Grey    Meaning = ""
	RGB     Meaning = "rgb"
	Bands   Meaning = "bands"
	Frames  Meaning = "frames"
	Complex Meaning = "complex" // the real part, then the imaginary one
)

// MeaningOf returns the meaning of an image that states it, or else has one plane or three.
func MeaningOf[Name ~string](stated Name, planes int) Meaning {
	if stated == "" && planes == 3 {
		return RGB
	}
	return Meaning(stated)
}

// A Setup is all that defines an operator apart from the choice of rows. Its
// users have validated it.
type Setup struct {
	Kind                  *Kind
	Width, Height, Planes int
	Meaning               Meaning
	Seed                  uint64
	// Order matters only to DrawRows.
	Order Order
	// Matrix has a column for each pixel, in row order, of a Block×Block square,
	// or of the image if Block is 0.
	Matrix *compact.Matrix
	Block  int
	// Disperse is the number of pixels by which each band lies on from the last.
	Disperse int
	// Arrays holds the side arrays by the names in Kind.Arrays.
	Arrays map[string]Array
}

// Measurements stands for *measure.Measurements, which lies above this package.
type Measurements interface {
	Dims() (measurements, pixels int)
	Validate() error
}

// Of returns the set-up of measurements. Package measure supplies it here, since a method
// of its own would make this package's types part of the library's interface.
var Of func(Measurements) Setup

// An Array is a side array of an operator, in C order.
type Array struct {
	Shape  []int
	Values []float32
}

// Pixels returns the number of pixels in a plane.
func (s Setup) Pixels() int { return s.Width * s.Height }

// Count returns the number of readings that a ratio gives a plane of that many pixels.
func Count(ratio float64, pixels int) int { return max(1, int(math.Round(ratio*float64(pixels)))) }

// Rows returns the number of rows that a plane-wise kind has to choose from.
func (s Setup) Rows() int {
	if s.Matrix == nil {
		return s.Pixels()
	}
	across, down := s.Blocks()
	rows, _ := s.Matrix.Dims()
	return across * down * rows
}

// DrawRows chooses the m rows of one plane, for a plane-wise kind.
func (s Setup) DrawRows(m, plane int, team *par.Team) []int32 {
	return s.Kind.Planewise.Draw(s, m, plane, team)
}

// Operators returns A for each plane's rows, for a plane-wise kind.
func (s Setup) Operators(rows [][]int32, team *par.Team) []linop.Operator[float64] {
	return s.Kind.Planewise.Double(s, rows, team)
}

// rowGenerator returns the random numbers from which a plane's rows are drawn.
func (s Setup) rowGenerator(plane int) *seeded.Generator {
	return seeded.New(s.Seed, seeded.Rows.Of(plane))
}
