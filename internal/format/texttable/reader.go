package texttable

import (
	"context"
	"fmt"
	"math"
	"strings"
)

var errTooWide = fmt.Errorf("the lines hold more than %d cells; save the array as NPY or MAT", maxStudiedCells)

// A reader turns rows into numbers, once the layout of a file is known.
type reader struct {
	*body
	opts      Options
	delimiter string
	columns   []int
	marks     marks
	decimal   mark
	table     Table
	// In a single column, a lost value looks just like a blank line.
	firstBlank int  // the first blank line between rows, or 0
	adjacent   bool // some rows have none between them
}

// study works out the layout of doc, and reads its rows.
func study(ctx context.Context, doc document, opts Options) (*reader, error) {
	r := &reader{opts: opts}
	var err error
	if r.delimiter, err = chooseDelimiter(doc, opts.Matrix || opts.Column == "2"); err != nil {
		return nil, err
	}
	if r.body, err = findBody(ctx, doc, r.delimiter); err != nil {
		return nil, err
	}
	if r.columns = r.dataColumns(); opts.Column != "" {
		if r.columns, err = r.pick(opts.Column); err != nil {
			return nil, err
		}
	}
	for _, row := range r.rows {
		if err := r.checkWidth(row); err != nil {
			return nil, err
		}
		r.countMarks(row)
	}
	if r.decimal, err = r.marks.decide(r.delimiter); err != nil {
		return nil, err
	}
	if len(r.columns) == 0 {
		return nil, noNumbers(r.rows)
	}
	for _, row := range r.rows {
		if err := r.add(row); err != nil {
			return nil, err
		}
	}
	if len(doc.comments) > 0 {
		r.table.Comment = strings.Clone(doc.comments[0].text)
	}
	return r, nil
}

// checkWidth finds a row whose cells may have slipped sideways. Beside a picked
// column, a last cell that is only sometimes filled is no sign of that.
func (r *reader) checkWidth(row row) error {
	width, picked := len(r.typical.cells), r.opts.Column != ""
	switch {
	case len(row.cells) == width, row.slots == r.typical.slots && (picked || len(row.cells) < width):
		return nil
	case len(row.cells) > 0 && newRow(row.line, r.delimiter).count(numeric) == 0:
		return fmt.Errorf("line %d: %.40q stands among the numbers; remove it, or start it with #", row.number, row.text)
	case picked && r.endsInRemark(row):
		return nil
	}
	return fmt.Errorf("line %d has %d values but line %d has %d", row.number, len(row.cells), r.typical.number, width)
}

// endsInRemark reports whether a row differs from the typical one only by text
// after its last number, such as a note with the delimiter in it, or none.
func (r *reader) endsInRemark(row row) bool {
	numbers := func(cells []string) int {
		n := len(cells)
		for n > 0 && (cells[n-1] == "" || kindOf(cells[n-1]) == word) {
			n--
		}
		return n
	}
	n := numbers(row.cells)
	return n == numbers(r.typical.cells) && r.columns[0] < n
}

func (r *reader) countMarks(row row) {
	for _, c := range r.columns {
		r.marks.add(row.cell(c), row.number)
	}
}

func (r *reader) add(row row) error {
	t := &r.table
	for _, c := range r.columns {
		cell := row.cell(c)
		v, ok := parseNumber(cell, r.decimal)
		if !ok && r.opts.NaN && isNaN(cell) {
			v = math.NaN()
		} else if !ok {
			z, isComplex := parseComplex(cell)
			if !isComplex {
				return badCell(row, c)
			}
			v, t.Imag = real(z), append(padded(t.Imag, len(t.Data)), imag(z))
		}
		t.Data = append(t.Data, v)
	}
	if t.Rows++; t.Rows > 1 && !row.afterBlank {
		r.adjacent = true
	} else if t.Rows > 1 && r.firstBlank == 0 {
		r.firstBlank = row.number - 1
	}
	return nil
}

func (r *reader) finish() *Table {
	t := r.table
	t.Columns, t.Notes = len(r.columns), r.notes()
	if t.Imag != nil {
		t.Imag = padded(t.Imag, len(t.Data))
	}
	if r.names != nil {
		for _, c := range r.columns {
			t.Names = append(t.Names, strings.Clone(r.name(c)))
		}
	}
	return &t
}

func padded(values []float64, length int) []float64 {
	return append(values, make([]float64, length-len(values))...)
}

func badCell(r row, column int) error {
	where := fmt.Sprintf("line %d", r.number)
	if r.slots > 1 {
		where += fmt.Sprintf(", column %d", column+1)
	}
	cell := r.cell(column)
	switch k := kindOf(cell); {
	case k == empty:
		return fmt.Errorf("%s is empty; a missing value is not taken as zero", where)
	case k == faulty, isNaN(cell):
		return fmt.Errorf("%s: %.40q is not a finite number", where, cell)
	case k == numeric:
		return fmt.Errorf("%s: %.40q has another decimal mark than the rest of the file", where, cell)
	}
	return fmt.Errorf("%s: %.40q is not a number; remove it, start its line with #, or pick another column", where, cell)
}
