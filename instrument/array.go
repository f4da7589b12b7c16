package instrument

import (
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/arrayfile"
)

// An Array holds numbers as an instrument saved them.
type Array struct {
	// Shape lists the sides. Nil stands for one row of all the values.
	Shape []int
	// Data runs through the last side fastest, as in C and NumPy.
	Data []float64
	// Imag is nil, or holds the imaginary part of each value.
	Imag []float64
	// Names is nil, or names the columns of a table for messages.
	Names []string
}

// table returns the same numbers with the methods that describe their shape, or nil for nil.
func (a *Array) table() *arrayfile.Array {
	if a == nil {
		return nil
	}
	t := &arrayfile.Array{Shape: a.Shape, Data: a.Data, Imag: a.Imag, Names: a.Names}
	if len(t.Shape) == 0 {
		t.Shape = []int{len(t.Data)}
	}
	return t
}

// check refuses an array that contradicts itself or holds an infinity, and NaN
// unless holes may be marked so. Nil passes.
func (a *Array) check(name *Message, holes bool) error {
	if a == nil {
		return nil
	}
	count := 1.0 // cannot overflow
	for _, side := range a.table().Shape {
		count *= float64(max(side, 0))
	}
	if len(a.Data) == 0 || count != float64(len(a.Data)) || a.Imag != nil && len(a.Imag) != len(a.Data) {
		return messagef("%s has the shape %v, but %d values and %d imaginary parts", name, a.Shape, len(a.Data), len(a.Imag))
	}
	for _, part := range [][]float64{a.Data, a.Imag} {
		at := slices.IndexFunc(part, func(v float64) bool { return math.IsInf(v, 0) || !holes && math.IsNaN(v) })
		if at >= 0 {
			return messagef("value %d of %s is %v, not a finite number", at+1, name, part[at])
		}
	}
	return nil
}
