package arrayfile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An Array holds at least one number, and only finite ones.
type Array struct {
	// Shape is as the file gives it. Text and MATLAB files have no vectors,
	// only tables of one row or one column.
	Shape []int
	Data  []float64 // in C order: the last index varies fastest
	Imag  []float64 // nil unless Options.Complex is set and the file is complex
	Names []string  // of the columns, where a text table has them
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
func (a *Array) Column(c int) []float64 { return column(a.Data, a.Shape[1], c) }

func column(data []float64, width, c int) []float64 {
	var values []float64
	for i := c; i < len(data); i += width {
		values = append(values, data[i])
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

func checkSize(shape []int, opts Options) error {
	if elements(shape) > opts.MaxValues {
		return fmt.Errorf("the array is %s, more than the %d values allowed", sizeText(shape), opts.MaxValues)
	}
	return nil
}

func (a *Array) pickColumn(choice string) (*Array, error) {
	shape := a.Shape
	if len(shape) == 1 {
		shape = []int{shape[0], 1}
	}
	if len(shape) != 2 {
		return nil, fmt.Errorf("the array is %s, not a table, so it has no column %q", a.Size(), choice)
	}
	c, err := strconv.Atoi(choice)
	if err != nil || c < 1 || c > shape[1] {
		return nil, fmt.Errorf("there is no column %q: they are numbered from 1 to %d", choice, shape[1])
	}
	return &Array{Shape: []int{shape[0], 1}, Data: column(a.Data, shape[1], c-1), Imag: column(a.Imag, shape[1], c-1)}, nil
}

func (a *Array) check(opts Options) error {
	if len(a.Data) == 0 {
		return fmt.Errorf("the array is empty (%s)", a.Size())
	}
	if a.Imag != nil && !opts.Complex {
		return errors.New("the array holds complex numbers where real ones are needed")
	}
	for _, part := range [][]float64{a.Data, a.Imag} {
		for i, v := range part {
			if math.IsNaN(v) || math.IsInf(v, 0) {
				return fmt.Errorf("%s (counting from 1) is %v, not a finite number", a.position(i), v)
			}
		}
	}
	return nil
}

func (a *Array) position(i int) string {
	if len(a.Shape) == 2 && !a.IsVector() {
		return fmt.Sprintf("row %d, column %d", i/a.Shape[1]+1, i%a.Shape[1]+1)
	}
	return fmt.Sprintf("value %d", i+1)
}
