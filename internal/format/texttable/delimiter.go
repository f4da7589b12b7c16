package texttable

import (
	"encoding/csv"
	"slices"
	"strings"
)

const (
	spaces = " " // any run of spaces and tabs
	none   = ""  // one cell a line
)

// delimiters lists the candidates; the earlier wins a tie.
var delimiters = []string{"\t", ";", "|", ",", spaces, none}

// split cuts a line into trimmed, unquoted cells.
func split(text, delimiter string) []string {
	var cells []string
	switch {
	case delimiter == none:
		cells = []string{withoutEndMark(text)}
	case strings.Contains(text, `"`):
		cells = splitQuoted(text, delimiter)
	case delimiter == spaces:
		cells = strings.FieldsFunc(withoutEndMark(text), func(r rune) bool { return r == ' ' || r == '\t' })
	default:
		cells = strings.Split(text, delimiter)
	}
	for i, cell := range cells {
		cell = strings.TrimSpace(cell)
		if len(cell) > 0 && (!isDigit(cell[0]) || !isDigit(cell[len(cell)-1])) && strings.ContainsAny(cell, `"'`) {
			// Spreadsheets force a number to be text as ="1.5" or '1.5.
			cell = strings.TrimSpace(strings.Trim(strings.TrimPrefix(cell, `="`), `"'`))
		}
		cells[i] = cell
	}
	return cells
}

// withoutEndMark drops the comma or semicolon that ends a line, as a print
// statement leaves it, if the line has no other.
func withoutEndMark(text string) string {
	trimmed := strings.TrimRight(text, " \t")
	if last := len(trimmed) - 1; last > 0 && (trimmed[last] == ',' || trimmed[last] == ';') {
		if strings.IndexByte(trimmed, trimmed[last]) == last {
			return trimmed[:last]
		}
	}
	return text
}

// mostCells bounds the number of cells in a line without cutting it.
func mostCells(text, delimiter string) int {
	switch delimiter {
	case none:
		return 1
	case spaces:
		n := 1
		for range strings.FieldsSeq(text) {
			n++
		}
		return n
	}
	return strings.Count(text, delimiter) + 1
}

func splitQuoted(text, delimiter string) []string {
	if delimiter == spaces {
		text = strings.TrimSpace(text)
	}
	r := csv.NewReader(strings.NewReader(paddedQuote().ReplaceAllString(text, `"$1`)))
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = []rune(delimiter)[0], true, delimiter != "\t"
	cells, err := r.Read()
	if err != nil {
		return []string{text}
	}
	return cells
}

// paddedQuote matches spaces after a closing quote, which encoding/csv would
// take as the cell going on.
var paddedQuote = pattern(`" +([,;|\t]|$)`)

// chooseDelimiter picks the delimiter that turns most of the text into rows of
// numbers of one length. With wantColumns, "1,5" is always two numbers.
func chooseDelimiter(doc document, wantColumns bool) (string, error) {
	if doc.declared != "" {
		return doc.declared, nil
	}
	sample := sampleOf(doc.lines)
	best, bestScore := none, 0
	for _, d := range delimiters {
		if s := score(sample, d); s > bestScore && (d == none || usedIn(sample, d)) {
			best, bestScore = d, s
		}
	}
	if best != "," && best != none {
		return best, nil
	}
	if best == none && commaStartsEveryNumber(doc.lines) {
		return ",", nil // an empty first column, rather than fractions with no 0 in front
	}
	if pairs := commaPairs(doc.lines); pairs != nil {
		return resolveComma(doc.lines, pairs, wantColumns)
	}
	return best, nil
}

// sampleOf returns about a megabyte of lines at most, from all over the file.
func sampleOf(lines []line) []line {
	size := 0
	for _, l := range slices.Backward(lines) {
		if size += len(l.text); len(l.text) > 2*maxWordBytes {
			return []line{{text: l.text[:2*maxWordBytes]}}
		}
	}
	step := max(1, len(lines)/2000, min(size>>20, len(lines)/8))
	var sample []line
	for i := len(lines) - 1; i >= 0; i -= step {
		sample = append(sample, lines[i])
	}
	return sample
}

// usedIn reports whether the delimiter occurs in a line with numbers, so that
// one in a title decides nothing.
func usedIn(lines []line, delimiter string) bool {
	used, total := 0, 0
	for _, l := range lines {
		if strings.ContainsAny(l.text, "0123456789") {
			total += len(l.text)
			if len(split(l.text, delimiter)) > 1 {
				used += len(l.text)
			}
		}
	}
	return 2*used > total
}

func score(lines []line, delimiter string) int {
	byWidth := map[int]int{}
	best := 0
	for _, l := range lines {
		cells := split(l.text, delimiter)
		width, sum := len(withoutTrailingEmpties(cells)), 0
		for _, cell := range cells {
			switch kindOf(cell) {
			case numeric:
				// Spaces inside a cell earn nothing, so "1 234" stays two numbers.
				weight := len(cell) + 1 - strings.Count(cell, " ")
				if len(cell) > 1 && cell[0] == '0' && isDigit(cell[1]) {
					sum += weight // probably cut from the middle of a number
				} else {
					sum += 2 * weight
				}
			case empty:
				sum++
			}
		}
		// A short row is a fault to report, and must not make another delimiter win.
		if delimiter != spaces && delimiter != "," {
			width = 0
		}
		byWidth[width] += sum
		best = max(best, byWidth[width])
	}
	return best
}

func withoutTrailingEmpties(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
