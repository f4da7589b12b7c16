package texttable

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// A mark is the character that starts a number's fraction.
type mark byte

const (
	point mark = '.'
	comma mark = ','
)

// spellings maps other ways to write a sign, an exponent or a thousands
// separator to one.
var spellings = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "D", "e", "d", "e",
	" ", "'", "\u00a0", "'", "\u202f", "'", "\u2009", "'", "\u2019", "'",
)

// grouped matches the whole part of a number with thousands separators.
var grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?:'\d{3})+|(?:,\d{3})+|(?:\.\d{3})+)$`)

// parseNumber reads a finite number written with the given decimal mark.
func parseNumber(cell string, decimal mark) (float64, bool) {
	if !onlyOf(cell, decimal) {
		if !startsLikeNumber(cell) {
			return 0, false
		}
		cell = spellings.Replace(cell)
		end := strings.IndexAny(cell, string(decimal)+"eE")
		if end < 0 {
			end = len(cell)
		}
		if whole := cell[:end]; grouped.MatchString(whole) {
			cell = strings.NewReplacer("'", "", ",", "", ".", "").Replace(whole) + cell[end:]
		}
		if !onlyOf(cell, decimal) {
			return 0, false
		}
	}
	if decimal == comma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil
}

// onlyOf reports whether cell has nothing but the characters of a plain number.
func onlyOf(cell string, decimal mark) bool {
	for i := range len(cell) {
		if c := cell[i]; !isDigit(c) && c != byte(decimal) && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return true
}

// parseComplex reads 1+2i as MATLAB writes it and (1+2j) as Python does.
func parseComplex(cell string) (complex128, bool) {
	if !strings.HasSuffix(strings.TrimSuffix(cell, ")"), "i") && !strings.HasSuffix(strings.TrimSuffix(cell, ")"), "j") {
		return 0, false
	}
	v, err := strconv.ParseComplex(strings.NewReplacer("j", "i", " ", "", "+-", "-").Replace(cell), 128)
	size := math.Abs(real(v)) + math.Abs(imag(v))
	return v, err == nil && size <= math.MaxFloat64
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func startsLikeNumber(cell string) bool {
	cell = strings.TrimLeft(cell, "+-\u2212\u2013.,")
	return cell != "" && isDigit(cell[0])
}

// A kind is what a cell holds.
type kind byte

const (
	empty kind = iota
	numeric
	// faulty stands where a number should be: NaN, an overload, a typing slip.
	faulty
	// stamp is a date or a time of day.
	stamp
	word
)

var (
	noValue = regexp.MustCompile(`(?i)^([+-]?(nan|nan\(.*\)|inf|infinity|∞)|n/?a|n\.a\.|<na>|null|nil|none|missing|` +
		`over(load|flow|range)?|ovld|ovf|ol|err(or)?|timeout|[-–—?*.]{1,2}|#.*)$`)
	dateOrTime = regexp.MustCompile(`^\[?(\d{1,4}[-/]\d{1,2}[-/]\d{1,4}|\d{1,2}\.\d{1,2}\.(19|20)\d\d|\d{1,2}[- ][A-Za-z]{3}[- ]\d{2,4}|\d{1,2}:\d\d)`)
	imageSize  = regexp.MustCompile(`^\d+ ?[x×] ?\d+`)
)

func kindOf(cell string) kind {
	switch {
	case cell == "":
		return empty
	case isNumber(cell):
		return numeric
	case noValue.MatchString(cell):
		return faulty
	case dateOrTime.MatchString(cell):
		return stamp
	}
	// A number with a unit, a sign or a stray character is not a heading.
	letters := 0
	for _, r := range cell {
		if unicode.IsLetter(r) {
			letters++
		}
	}
	if letters <= 3 && startsLikeNumber(strings.TrimLeft(cell, "([<>~$€£ ")) && !imageSize.MatchString(cell) {
		return faulty
	}
	return word
}

func isNumber(cell string) bool {
	if _, ok := parseNumber(cell, point); ok {
		return true
	}
	if _, ok := parseNumber(cell, comma); ok {
		return true
	}
	_, ok := parseComplex(cell)
	return ok || isNaN(cell)
}

// isNaN recognises NaN as C, Python and MATLAB print it.
func isNaN(cell string) bool {
	cell = strings.TrimLeft(cell, "+-")
	return len(cell) == 3 && strings.EqualFold(cell, "nan") || cell == "nan(ind)"
}

// decimalMark decides between 1.5 and 1,5 from the cells that can be read only
// one way. If there is none, 1,234 and 1.234 may be thousands.
func decimalMark(rows []row, columns []int, delimiter string) (mark, error) {
	var points, commas, wholes int
	var doubtful struct {
		cell string
		line int
	}
	for _, r := range rows {
		for _, c := range columns {
			cell := r.cell(c)
			switch at := strings.LastIndexAny(cell, ".,"); {
			case at < 0:
				if len(strings.TrimLeft(cell, "+-")) == 3 && !isNaN(cell) {
					wholes++
				}
			case len(cell)-at == 4 && len(cell) <= 8 && grouped.MatchString(cell):
				doubtful.cell, doubtful.line = cell, r.number
			case (cell[at] == '.') == (strings.IndexByte(cell, cell[at]) == at):
				points++ // a single point, or several commas
			default:
				commas++
			}
		}
	}
	hasComma := strings.Contains(doubtful.cell, ",")
	switch {
	case commas > points:
		return comma, nil
	case points > 0, doubtful.cell == "", !hasComma && (wholes == 0 || delimiter == ","):
		return point, nil
	case hasComma && delimiter == ";":
		return comma, nil
	}
	return 0, fmt.Errorf("line %d: %q may be a fraction or thousands; save the numbers with no thousands separator and other than three decimals",
		doubtful.line, doubtful.cell)
}
