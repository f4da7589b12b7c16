// Package texttable reads a table of numbers from text as instruments and
// spreadsheets save it. It works out the encoding, the delimiter, the decimal
// mark and where the numbers start. What could be read in two ways is an error
// that names the line.
package texttable

import (
	"fmt"
	"math"
	"slices"
	"strings"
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

// A Table is a rectangle of finite numbers.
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

// Parse reads the whole of a file.
func Parse(raw []byte, opts Options) (*Table, error) {
	doc, err := parseDocument(raw)
	if err != nil {
		return nil, err
	}
	delimiter, err := chooseDelimiter(doc, opts.Matrix || opts.Column == "2")
	if err != nil {
		return nil, err
	}
	b, err := findBody(doc, delimiter)
	if err != nil {
		return nil, err
	}
	columns := b.dataColumns()
	if opts.Column != "" {
		if columns, err = b.pick(opts.Column); err != nil {
			return nil, err
		}
	}
	if err := b.checkWidths(opts.Column != ""); err != nil {
		return nil, err
	}
	decimal, err := decimalMark(b.rows, columns, delimiter)
	if err != nil {
		return nil, err
	}
	t, err := b.table(columns, decimal, opts.NaN)
	if err == nil && len(doc.comments) > 0 {
		t.Comment = strings.Clone(doc.comments[0].text)
	}
	return t, err
}

// checkWidths finds rows whose cells may have slipped sideways. Beside a picked
// column, a last cell that is only sometimes filled is no sign of that.
func (b *body) checkWidths(picked bool) error {
	width := len(b.typical.cells)
	for _, r := range b.rows {
		switch {
		case len(r.cells) == width, r.slots == b.typical.slots && (picked || len(r.cells) < width):
		case r.count(numeric) == 0 && len(r.cells) > 0:
			return fmt.Errorf("line %d: %.40q stands among the numbers; remove it, or start it with #", r.number, r.text)
		default:
			return fmt.Errorf("line %d has %d values but line %d has %d", r.number, len(r.cells), b.typical.number, width)
		}
	}
	return nil
}

func (b *body) table(columns []int, decimal mark, allowNaN bool) (*Table, error) {
	if len(columns) == 0 {
		return nil, noNumbers(b.rows)
	}
	t := &Table{Rows: len(b.rows), Columns: len(columns), Notes: b.notes()}
	for _, r := range b.rows {
		for _, c := range columns {
			v, ok := parseNumber(r.cell(c), decimal)
			if isNaN(r.cell(c)) {
				if v = math.NaN(); !allowNaN {
					return nil, badCell(r, c)
				}
			} else if !ok {
				z, isComplex := parseComplex(r.cell(c))
				if !isComplex {
					return nil, badCell(r, c)
				}
				v, t.Imag = real(z), append(padded(t.Imag, len(t.Data)), imag(z))
			}
			t.Data = append(t.Data, v)
		}
	}
	if t.Imag != nil {
		t.Imag = padded(t.Imag, len(t.Data))
	}
	if b.names != nil {
		for _, c := range columns {
			t.Names = append(t.Names, b.name(c))
		}
	}
	return t, nil
}

func padded(values []float64, length int) []float64 {
	return append(values, make([]float64, length-len(values))...)
}

func badCell(r row, column int) error {
	where := fmt.Sprintf("line %d", r.number)
	if r.slots > 1 {
		where += fmt.Sprintf(", column %d", column+1)
	}
	switch cell, k := r.cell(column), r.kind(column); {
	case k == empty:
		return fmt.Errorf("%s is empty; a missing value is not taken as zero", where)
	case k == faulty, isNaN(cell):
		return fmt.Errorf("%s: %.40q is not a finite number", where, cell)
	case k == numeric:
		return fmt.Errorf("%s: %.40q has another decimal mark than the rest of the file", where, cell)
	default:
		return fmt.Errorf("%s: %.40q is not a number; remove it, start its line with #, or pick another column", where, cell)
	}
}

func (b *body) notes() []string {
	var notes []string
	if n := len(b.above); n > 0 && (len(b.typical.cells) == 1 || b.above[n-1].count(numeric) > 0) && strings.ContainsAny(b.above[n-1].text, "0123456789") {
		notes = append(notes, fmt.Sprintf("line %d, %.40q, is taken as a heading", b.above[n-1].number, b.above[n-1].text))
	}
	if len(b.below) > 0 {
		notes = append(notes, fmt.Sprintf("line %d, %.40q, is taken as the end of the numbers", b.below[0].number, b.below[0].text))
	}
	// In a single column, a lost value looks just like a blank line.
	rest := b.rows[1:]
	gap := slices.IndexFunc(rest, func(r row) bool { return r.afterBlank })
	if gap >= 0 && slices.ContainsFunc(rest, func(r row) bool { return !r.afterBlank }) {
		notes = append(notes, fmt.Sprintf("line %d is blank and passed over; if a value is missing there, all later ones are out of step", rest[gap].number-1))
	}
	if len(rest) > 0 && countsFrom(0, b.rows[0].cells) && !slices.ContainsFunc(rest, func(r row) bool { return !strings.Contains(r.text, ".") }) {
		notes = append(notes, fmt.Sprintf("line %d is read as data but looks like the column numbers that pandas writes; if so, remove it", b.rows[0].number))
	}
	return notes
}
