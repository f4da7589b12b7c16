package texttable

import (
	"fmt"
	"slices"
	"strings"
)

// notes tells of what was passed over or settled, and might have been meant otherwise.
func (r *reader) notes() []string {
	var notes []string
	notef := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	oneColumn := len(r.typical.cells) == 1
	if n := len(r.above); n > 0 {
		last := r.above[n-1]
		if (oneColumn || last.count(numeric) > 0) && strings.ContainsAny(last.text, "0123456789") {
			notef("line %d, %.40q, is taken as a heading", last.number, last.text)
		}
		if oneColumn && last.number == r.gap {
			notef("line %d is empty and passed over; if the first value is missing there, all are out of step", r.gap)
		}
	}
	if len(r.below) > 0 {
		notef("line %d, %.40q, is taken as the end of the numbers", r.below[0].number, r.below[0].text)
	}
	if r.firstBlank > 0 && r.adjacent {
		notef("line %d is blank and passed over; if a value is missing there, all later ones are out of step", r.firstBlank)
	}
	isWhole := func(row row) bool { return !strings.Contains(row.text, ".") }
	if first, rest := r.rows[0], r.rows[1:]; len(rest) > 0 && countsFrom(0, first.cells) &&
		!slices.ContainsFunc(rest, isWhole) {
		notef("line %d is read as data but looks like the column numbers that pandas writes; if so, remove it", first.number)
	}
	if s := r.marks.thousands(r.decimal); s.cell != "" {
		v, _ := parseNumber(s.cell, r.decimal)
		notef("line %d: %q is read as %v, since other numbers have %q as their decimal mark", s.line, s.cell, v, r.decimal)
	}
	return notes
}
