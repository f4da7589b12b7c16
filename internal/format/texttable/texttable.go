// Package texttable reads a table of numbers from text as instruments and
// spreadsheets save it. It works out the encoding, the delimiter, the decimal
// mark and where the numbers start. What could be read in two ways is an error
// that names the line.
package texttable

import (
	"cmp"
	"context"
	"errors"
)

// Options narrow down what is read.
type Options struct {
	// Column picks one column by name, or by number from 1. The other columns
	// may then hold anything.
	Column string
	// Matrix says that several columns are expected, which settles that "1,5"
	// is two numbers.
	Matrix bool
	// NaN lets cells be NaN.
	NaN bool
}

// A Table is a rectangle of numbers, all finite unless Options allow NaN.
type Table struct {
	Rows, Columns int
	Data          []float64 // row by row
	Imag          []float64 // nil unless a cell is complex
	Names         []string  // of the columns, or nil
	// Comment is the first line of comment, with the mark that starts it.
	Comment string
	// Notes tell the user of anything passed over that might have been data.
	Notes []string
}

// A file is studied whole if it is small. Of a large one only the start is,
// provided that the rest goes on in the same way.
const (
	headLines = 1 << 14
	headBytes = 1 << 20
	// These bound what is studied, which takes far more memory than its numbers.
	maxStudiedLines = 1 << 22
	maxStudiedCells = 1 << 24
)

// MaxValues is the most numbers that a table may have.
const MaxValues = 1 << 27

// Parse reads the whole of a file, which must not change meanwhile.
func Parse(ctx context.Context, raw []byte, opts Options) (*Table, error) {
	text, err := plainText(raw)
	if err != nil {
		return nil, err
	}
	var doc document
	s := &scanner{ctx: ctx, rest: text}
	if err := doc.read(s, headLines, headBytes); err != nil {
		return nil, err
	}
	var irregular error
	if s.rest != "" {
		var t *Table
		if t, irregular = parseLarge(doc, *s, opts); irregular == nil || errors.Is(irregular, errTooMany) {
			return t, irregular
		}
		if err := doc.read(s, maxStudiedLines, maxStudiedCells*8); err != nil || s.rest != "" {
			return nil, cmp.Or(err, irregular)
		}
	}
	if doc, err = unbracketed(doc); err != nil {
		return nil, err
	}
	r, err := study(ctx, doc, opts)
	if errors.Is(err, errTooWide) && irregular != nil {
		return nil, irregular
	} else if err != nil {
		return nil, err
	}
	return r.finish(), nil
}
