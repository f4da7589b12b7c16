package texttable

import (
	"fmt"
	"strconv"
	"strings"
)

func commaStartsEveryNumber(lines []line) bool {
	found := false
	for _, l := range lines {
		if text := strings.TrimSpace(l.text); startsLikeNumber(text) {
			if found = text[0] == ','; !found {
				break
			}
		}
	}
	return found
}

// A commaPair is a line such as "12,5": one number, or two whole ones.
type commaPair struct {
	line
	left, right string
}

var digitsAroundComma = pattern(`^\s*([+-]?\d+)(?:,(\d+(?:[eE][+-]?\d+)?))?\s*$`)

// commaPairs returns the lines that can be read both ways, or nil if some line
// of numbers can be read only one way.
func commaPairs(lines []line) []commaPair {
	var pairs []commaPair
	for _, l := range lines {
		if len(l.text) > maxNumberBytes {
			if startsLikeNumber(strings.TrimSpace(l.text)) {
				return nil
			}
			continue
		}
		switch m := digitsAroundComma().FindStringSubmatch(l.text); {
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
		fraction = fraction || p.left == "-0" || len(p.right) > 1 && p.right[0] == '0' ||
			strings.ContainsAny(p.right, "eE")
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
	return "", fmt.Errorf(`line %d: %q may be one number with a decimal comma or two columns; `+
		`add a first line "sep=;" for one number, or "sep=," for two columns`,
		pairs[0].number, strings.TrimSpace(pairs[0].text))
}

func headedByTwoNames(lines []line, number int) bool {
	for i, l := range lines[1:] {
		if l.number == number {
			// A title or a name with its unit has a space after the comma.
			above := lines[i].text
			return len(split(above, ",")) == 2 && !strings.Contains(above, ", ") && !startsLikeNumber(above)
		}
	}
	return false
}
