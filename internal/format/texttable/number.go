package texttable

import (
	"math"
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

// maxNumberBytes has room for the largest float64 written out in full.
const maxNumberBytes = 1 << 10

// spellings maps other ways to write a sign, an exponent or a thousands
// separator to one.
var spellings = strings.NewReplacer(
	"\u2212", "-", "\u2013", "-", "D", "e", "d", "e",
	" ", "'", "\u00a0", "'", "\u202f", "'", "\u2009", "'", "\u2019", "'",
)

// grouped matches the whole part of a number with thousands separators.
var grouped = pattern(`^[+-]?[1-9]\d{0,2}(?:(?:'\d{3})+|(?:,\d{3})+|(?:\.\d{3})+)$`)

// parseNumber reads a finite number written with the given decimal mark.
func parseNumber(cell string, decimal mark) (float64, bool) {
	if len(cell) == 1 && isDigit(cell[0]) { // most of a stack of masks
		return float64(cell[0] - '0'), true
	}
	// Programs print "1." but never "1,", where the comma is a delimiter.
	if len(cell) > maxNumberBytes || strings.HasSuffix(cell, ",") {
		return 0, false
	}
	if !onlyOf(cell, decimal) {
		if !startsLikeNumber(cell) {
			return 0, false
		}
		cell = spellings.Replace(cell)
		end := strings.IndexAny(cell, string(decimal)+"eE")
		if end < 0 {
			end = len(cell)
		}
		if whole := cell[:end]; grouped().MatchString(whole) {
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
	bare := strings.TrimSuffix(cell, ")")
	if len(cell) > maxNumberBytes || !strings.HasSuffix(bare, "i") && !strings.HasSuffix(bare, "j") {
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
	noValue = pattern(`(?i)^([+-]?(nan|nan\(.*\)|inf|infinity|∞)|n/?a|n\.a\.|<na>|null|nil|none|missing|` +
		`over(load|flow|range)?|ovld|ovf|ol|err(or)?|timeout|[-–—?*.]{1,2}|#.*)$`)
	dateOrTime = pattern(`^\[?(\d{1,4}[-/]\d{1,2}[-/]\d{1,4}|\d{1,2}\.\d{1,2}\.(19|20)\d\d|` +
		`\d{1,2}[- ][A-Za-z]{3}[- ]\d{2,4}|\d{1,2}:\d\d)`)
	imageSize = pattern(`^\d+ ?[x×] ?\d+`)
)

func kindOf(cell string) kind {
	switch {
	case cell == "":
		return empty
	case isNumber(cell):
		return numeric
	case len(cell) > maxNumberBytes && startsLikeNumber(cell):
		return faulty
	case len(cell) > maxNumberBytes:
		return word
	case noValue().MatchString(cell):
		return faulty
	case dateOrTime().MatchString(cell):
		return stamp
	}
	// A number with a unit, a sign or a stray character is not a heading.
	letters := 0
	for _, r := range cell {
		if unicode.IsLetter(r) {
			letters++
		}
	}
	if letters <= 3 && startsLikeNumber(strings.TrimLeft(cell, "([<>~$€£ ")) && !imageSize().MatchString(cell) {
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
