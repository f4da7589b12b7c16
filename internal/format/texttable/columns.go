package texttable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// pick returns the column with the given name, or number from 1. Empty columns
// at the left are not counted.
func (b *body) pick(choice string) ([]int, error) {
	choice = strings.TrimSpace(choice)
	if number, err := strconv.Atoi(choice); err == nil {
		if width := len(b.typical.cells) - b.margin(); number < 1 || number > width {
			return nil, fmt.Errorf("there is no column %d: they are numbered from 1 to %d", number, width)
		}
		return []int{b.margin() + number - 1}, nil
	}
	for _, header := range [][]string{b.names, b.subnames} { // the first may name groups of columns
		found := named(header, choice)
		if len(found) == 1 {
			return found, nil
		}
		if len(found) > 1 {
			return nil, fmt.Errorf("columns %d and %d are both named %q; pick one by its number",
				found[0]+1, found[1]+1, choice)
		}
	}
	if b.names == nil {
		return nil, fmt.Errorf("no line above line %d names the columns, so there is no column %q; pick one by its number",
			b.rows[0].number, choice)
	}
	return nil, fmt.Errorf("there is no column %q; the columns are %.30q", choice, b.names[:min(len(b.names), 12)])
}

// named returns the places of choice in a header: as spelled, or else in any
// case, or else before a unit in brackets.
func named(header []string, choice string) (found []int) {
	for _, matches := range []func(string) bool{
		func(name string) bool { return name == choice },
		func(name string) bool { return strings.EqualFold(name, choice) },
		func(name string) bool {
			unit := strings.IndexAny(name, "([")
			return unit > 0 && strings.EqualFold(strings.TrimSpace(name[:unit]), choice)
		},
	} {
		for c, name := range header {
			if matches(name) {
				found = append(found, c)
			}
		}
		if found != nil {
			break
		}
	}
	return found
}

// margin returns the number of nameless empty columns left of the table. In a
// single row they could as well be missing values, and are not counted.
func (b *body) margin() int {
	c := 0
	isEmpty := func(r row) bool { return r.kind(c) == empty }
	for len(b.rows) > 1 && b.name(c) == "" && c < len(b.typical.cells) && b.all(isEmpty) {
		c++
	}
	return c
}

// dataColumns returns every column but the labels: dates, names and nameless
// row numbers on the left, and a unit repeated on the right.
func (b *body) dataColumns() []int {
	first, end := b.margin(), len(b.typical.cells)
	for b.isLabel(first) {
		first++
	}
	repeats := func(r row) bool { return r.cell(end-1) == b.typical.cell(end-1) }
	for len(b.rows) > 1 && b.typical.kind(end-1) == word && b.all(repeats) {
		end--
	}
	var columns []int
	for c := first; c < end; c++ {
		columns = append(columns, c)
	}
	return columns
}

func (b *body) isLabel(c int) bool {
	if k := b.typical.kind(c); k == word || k == stamp {
		return b.all(func(r row) bool { return r.kind(c) != numeric })
	}
	if b.names == nil || b.name(c) != "" || c+1 >= len(b.typical.cells) {
		return false
	}
	cells := make([]string, len(b.rows))
	for i, r := range b.rows {
		cells[i] = r.cell(c)
	}
	return countsFrom(0, cells) || countsFrom(1, cells)
}

func (b *body) name(c int) string {
	if c < len(b.names) {
		return b.names[c]
	}
	return ""
}

func (b *body) all(holds func(row) bool) bool {
	return !slices.ContainsFunc(b.rows, func(r row) bool { return !holds(r) })
}

var wideGap = pattern(`[ \t]{2,}`)

// findNames takes the names from the lines just above the numbers that have a
// cell for each column: the first of them, as a line of units may follow.
// NumPy's savetxt writes them as a comment.
func (b *body) findNames(comments []line, delimiter string) (names, subnames []string) {
	fits := func(r row) bool {
		return len(r.cells) == len(b.typical.cells) || r.slots == b.typical.slots && len(r.cells) > len(b.typical.cells)
	}
	above := slices.DeleteFunc(slices.Clone(b.above), func(r row) bool { return r.slots == 1 && len(r.cells) == 0 })
	for i := len(above) - 1; i >= max(0, len(above)-2); i-- {
		r := above[i]
		if delimiter == spaces && !fits(r) { // aligned names may have single spaces inside
			r = newRow(line{text: wideGap().ReplaceAllString(strings.TrimSpace(r.text), "\t")}, "\t")
		}
		if names != nil && (!fits(r) || r.count(numeric) > 0 || len(r.cells) == 1) {
			break
		}
		if fits(r) {
			names, subnames = r.cells, names
		}
	}
	for _, c := range comments {
		if names == nil && c.number == b.rows[0].number-1 {
			if r := newRow(line{text: strings.TrimLeft(c.text, "#%/ ")}, delimiter); fits(r) {
				names = r.cells
			}
		}
	}
	return names, subnames
}
