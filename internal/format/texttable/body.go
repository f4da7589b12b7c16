package texttable

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A row is a line cut into cells, less the empty ones at its end.
type row struct {
	line
	cells []string
	kinds []kind
	slots int // cells, counting the empty ones at the end
}

func newRow(l line, delimiter string) row {
	all := split(l.text, delimiter)
	r := row{line: l, cells: withoutTrailingEmpties(all), slots: len(all)}
	r.kinds = make([]kind, len(r.cells))
	for i, cell := range r.cells {
		r.kinds[i] = kindOf(cell)
	}
	return r
}

func (r row) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

func (r row) kind(column int) kind {
	if column < len(r.kinds) {
		return r.kinds[column]
	}
	return empty
}

func (r row) count(k kind) int {
	n := 0
	for _, have := range r.kinds {
		if have == k {
			n++
		}
	}
	return n
}

// A body is the rows of a file that hold its numbers.
type body struct {
	rows     []row
	typical  row      // the first row of the commonest layout
	names    []string // of the columns, or nil
	subnames []string // a header line below the names, or nil
	above    []row    // titles and headers
	below    []row
	gap      int // the last line above the numbers that is just "", or 0
}

// findBody strips titles, headers and footers. Only the ends of a file are
// stripped: whatever lies between two rows of numbers must be one too.
func findBody(ctx context.Context, doc document, delimiter string) (*body, error) {
	rows := make([]row, len(doc.lines))
	cells := 0
	for i, l := range doc.lines {
		if cells += mostCells(l.text, delimiter); cells > maxStudiedCells {
			return nil, errTooWide
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		rows[i] = newRow(l, delimiter)
	}
	typical, ok := commonestLayout(rows)
	if !ok {
		return nil, noNumbers(rows)
	}
	b := &body{typical: typical}
	start, end := 0, len(rows)
	for i, r := range rows {
		if b.isProse(r) || i+1 < end && isNumberedHeader(r, rows[i+1]) {
			start = i + 1
		} else if len(r.cells) > 0 {
			break
		} else if start > 0 { // a CSV writer's empty line, below a title
			start, b.gap = i+1, r.number
		}
	}
	for end > start && b.isProse(rows[end-1]) {
		end--
	}
	if start == end {
		return nil, noNumbers(rows)
	}
	b.above, b.rows, b.below = rows[:start], rows[start:end], rows[end:]
	b.names, b.subnames = b.findNames(doc.comments, delimiter)
	return b, nil
}

func noNumbers(rows []row) error {
	for _, r := range rows {
		if at := slices.Index(r.kinds, faulty); at >= 0 {
			return badCell(r, at)
		}
	}
	if len(rows) == 0 {
		return errors.New("the file holds no numbers")
	}
	last := rows[len(rows)-1]
	return fmt.Errorf("the file holds no numbers; line %d is %.40q", last.number, last.text)
}

// commonestLayout finds the sequence of kinds that holds most of the numbers.
func commonestLayout(rows []row) (typical row, ok bool) {
	type tally struct{ first, numbers int }
	layouts := map[string]tally{}
	best := 0
	for i, r := range rows {
		key := string(r.kinds)
		t, seen := layouts[key]
		if !seen {
			t.first = i
		}
		t.numbers += r.count(numeric)
		layouts[key] = t
		if t.numbers > 0 && t.numbers >= best {
			typical, best = rows[t.first], t.numbers
		}
	}
	return typical, best > 0
}

// isProse reports whether r is a title, a header or a setting such as
// "Gain,10", as opposed to a row of the table, sound or damaged.
func (b *body) isProse(r row) bool {
	if len(r.cells) == 0 {
		return r.slots > 1 // a lone "" is an empty cell
	}
	if r.count(word)+r.count(stamp) == 0 {
		// Under a header, dashes say that the columns have no units.
		return len(r.cells) > 1 && len(b.typical.cells) > 1 && r.number < b.typical.number &&
			strings.Trim(strings.Join(r.cells, ""), "-") == ""
	}
	matches, words := 0, 0
	for c, k := range b.typical.kinds {
		switch have := r.kind(c); {
		case k == word && have == word, k == empty:
		case k == have:
			matches++
		case have == word:
			words++
		}
	}
	first := slices.IndexFunc(r.kinds, func(k kind) bool { return k != empty })
	sameStart := r.kinds[first] == b.typical.kind(first) && r.kinds[first] != word
	sameWidth := len(r.cells) == len(b.typical.cells)
	if len(b.typical.cells) == 1 {
		return true
	}
	isRow := matches > words && (sameWidth || matches > 2) || sameStart && sameWidth
	return !isRow
}

// isNumberedHeader recognises ",0,1,2" above "0,…": pandas' default names.
func isNumberedHeader(r, next row) bool {
	return len(r.cells) > 1 && r.cells[0] == "" && next.cell(0) == "0" && countsFrom(0, r.cells[1:])
}

func countsFrom(first int, cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
