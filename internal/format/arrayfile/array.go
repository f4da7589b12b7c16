package arrayfile

import (
	"slices"
	"strconv"
	"strings"
)

// An Array holds at least one number. All are finite, or NaN where Options allow.
type Array struct {
	// Shape is as the file gives it. Text and MATLAB files have no vectors,
	// only tables of one row or one column.
	Shape []int
	Data  []float64 // in C order: the last index varies fastest
	Imag  []float64 // nil unless Options.Complex is set and the file is complex
	Names []string  // of the columns, where a text table has them
	// Comment is the first line of comment in a text file, with its #.
	Comment string
	// Sparse stands in place of Data and Imag if Options.Sparse is set and the
	// file holds a sparse matrix.
	Sparse *Sparse
}

// IsVector reports whether at most one side is longer than 1.
func (a *Array) IsVector() bool { return len(a.Sides()) <= 1 }

// Sides returns the shape without its sides of length 1.
func (a *Array) Sides() []int {
	return slices.DeleteFunc(slices.Clone(a.Shape), func(side int) bool { return side == 1 })
}

// Size returns the shape as text, such as "64×109".
func (a *Array) Size() string { return sizeText(a.Shape) }

// Column returns a copy of column c, from 0, of the real part of a table.
func (a *Array) Column(c int) []float64 {
	var values []float64
	for i := c; i < len(a.Data); i += a.Shape[1] {
		values = append(values, a.Data[i])
	}
	return values
}

func sizeText(shape []int) string {
	if len(shape) == 0 {
		return "1"
	}
	sides := make([]string, len(shape))
	for i, side := range shape {
		sides[i] = strconv.Itoa(side)
	}
	return strings.Join(sides, "×")
}

func elements(shape []int) int {
	n := 1
	for _, side := range shape {
		n *= side
	}
	return n
}
