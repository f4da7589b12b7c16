package texttable

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"strconv"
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
		cells = []string{text}
	case strings.Contains(text, `"`):
		cells = splitQuoted(text, delimiter)
	case delimiter == spaces:
		cells = strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == '\t' })
	default:
		cells = strings.Split(text, delimiter)
	}
	for i, cell := range cells {
		cell = strings.TrimSpace(cell)
		if strings.ContainsAny(cell, `"'`) {
			// Spreadsheets force a number to be text as ="1.5" or '1.5.
			cell = strings.TrimSpace(strings.Trim(strings.TrimPrefix(cell, `="`), `"'`))
		}
		cells[i] = cell
	}
	return cells
}

func splitQuoted(text, delimiter string) []string {
	if delimiter == spaces {
		text = strings.TrimSpace(text)
	}
	r := csv.NewReader(strings.NewReader(paddedQuote.ReplaceAllString(text, `"$1`)))
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = []rune(delimiter)[0], true, delimiter != "\t"
	cells, err := r.Read()
	if err != nil {
		return []string{text}
	}
	return cells
}

// paddedQuote matches spaces after a closing quote, which encoding/csv would
// take as the cell going on.
var paddedQuote = regexp.MustCompile(`" +([,;|\t]|$)`)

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
	if pairs := commaPairs(doc.lines); pairs != nil {
		return resolveComma(doc.lines, pairs, wantColumns)
	}
	return best, nil
}

// sampleOf returns about a megabyte of lines at most, from all over the file.
func sampleOf(lines []line) []line {
	size := 0
	for _, l := range lines {
		size += len(l.text)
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

// A commaPair is a line such as "12,5": one number, or two whole ones.
type commaPair struct {
	line
	left, right string
}

var digitsAroundComma = regexp.MustCompile(`^\s*([+-]?\d+)(?:,(\d+(?:[eE][+-]?\d+)?))?\s*$`)

// commaPairs returns the lines that can be read both ways, or nil if some line
// of numbers can be read only one way.
func commaPairs(lines []line) []commaPair {
	var pairs []commaPair
	for _, l := range lines {
		switch m := digitsAroundComma.FindStringSubmatch(l.text); {
		case m == nil:
			cells := split(l.text, ",")
			if len(cells) > 1 && isNumber(cells[0]) && isNumber(cells[1]) || isNumber(split(l.text, none)[0]) {
				return nil
			}
		case m[2] != "":
			pairs = append(pairs, commaPair{l, m[1], m[2]})
		}
	}
	return pairs
}

// resolveComma looks for what only a fraction, or only a second column, shows.
func resolveComma(lines []line, pairs []commaPair, wantColumns bool) (string, error) {
	first, _ := strconv.Atoi(pairs[0].left)
	counts := len(pairs) >= 3
	var fraction, padded, endsInZero, uneven bool
	for i, p := range pairs {
		fraction = fraction || p.left == "-0" || len(p.right) > 1 && p.right[0] == '0' || strings.ContainsAny(p.right, "eE")
		padded = padded || len(p.left) > 1 && p.left[0] == '0'
		endsInZero = endsInZero || len(p.right) > 1 && strings.HasSuffix(p.right, "0")
		uneven = uneven || len(p.right) != len(pairs[0].right)
		counts = counts && p.left == strconv.Itoa(first+i)
	}
	switch {
	case fraction && !padded && !counts:
		return none, nil
	case wantColumns, padded, counts, headedByTwoNames(lines, pairs[0].number),
		uneven && endsInZero: // fractions have one length, or no zeros at the end
		return ",", nil
	}
	return "", fmt.Errorf(`line %d: %q may be one number with a decimal comma or two columns; add a first line "sep=;" for one number, or "sep=," for two columns`,
		pairs[0].number, strings.TrimSpace(pairs[0].text))
}

func headedByTwoNames(lines []line, number int) bool {
	for i, l := range lines[1:] {
		if l.number == number {
			// A title or a name with its unit has a space after the comma.
			return len(split(lines[i].text, ",")) == 2 && !strings.Contains(lines[i].text, ", ") && !startsLikeNumber(lines[i].text)
		}
	}
	return false
}

func withoutTrailingEmpties(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}
