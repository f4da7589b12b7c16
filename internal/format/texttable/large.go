package texttable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

var errTooMany = fmt.Errorf("a text table may have %d values at most; save it as NPY or MAT", MaxValues)

// parseLarge studies the head of a file, and reads the lines left in s one at a
// time. It fails on anything that the head did not prepare it for.
func parseLarge(head document, s scanner, opts Options) (*Table, error) {
	r, err := study(s.ctx, head, opts)
	if err != nil {
		return nil, err
	}
	lines := max(strings.Count(s.rest, "\n"), strings.Count(s.rest, "\r")) + 1
	values := int(min(int64(lines)*int64(len(r.columns)), int64(len(s.rest)/2+1)))
	if values > 2*MaxValues { // far more than blank lines explain
		return nil, errTooMany
	}
	r.table.Data = slices.Grow(r.table.Data, min(values, MaxValues))
	for l, ok := s.next(); ok; l, ok = s.next() {
		if l.comment {
			continue
		}
		if err := r.addLine(l); err != nil {
			return nil, err
		}
	}
	decimal, err := r.marks.decide(r.delimiter)
	if err == nil && decimal != r.decimal {
		err = errors.New("the decimal mark changes part of the way through the file")
	}
	if err := cmp.Or(s.err, err); err != nil {
		return nil, err
	}
	return r.finish(), nil
}

// addLine adds a row, or a line of a footer.
func (r *reader) addLine(l line) error {
	if len(r.table.Data)+len(r.columns) > MaxValues {
		return errTooMany
	}
	if len(l.text) > maxStudiedCells && mostCells(l.text, r.delimiter) > maxStudiedCells {
		return errTooWide
	}
	cells := split(l.text, r.delimiter)
	next := row{line: l, cells: withoutTrailingEmpties(cells), slots: len(cells)}
	err := r.checkWidth(next)
	if len(r.below) > 0 {
		err = fmt.Errorf("line %d: %.40q stands among the numbers; remove it, or start it with #",
			r.below[0].number, r.below[0].text)
	}
	if err == nil {
		filled := len(r.table.Data)
		if err = r.add(next); err == nil {
			r.countMarks(next)
			return nil
		}
		r.table.Data, r.table.Imag = r.table.Data[:filled], r.table.Imag[:min(filled, len(r.table.Imag))]
	}
	if next = newRow(l, r.delimiter); !r.isProse(next) {
		return err
	}
	if len(r.below) == 0 {
		r.below = []row{next}
	}
	return nil
}
