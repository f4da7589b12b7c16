package texttable

import (
	"fmt"
	"strings"
)

var (
	// literalStart matches "[", "y = [" and "np.array([" up to the bracket.
	literalStart = pattern(`^\s*([A-Za-z_][\w.]*\s*=\s*)?([A-Za-z_][\w.]*\(\s*)?[\[({]`)
	// wrapped matches a number as Python prints a NumPy scalar or a complex one.
	wrapped = pattern(`(?:np|numpy)\.[a-z]+\d+\(([^()\[]*)\)|\(([^(), ]*j)\)`)
	// loosePart matches the spaces that NumPy prints inside a complex number.
	loosePart = pattern(` *([+-][\d.]+(?:e[+-]\d+)?) *j`)
	// literalEnd matches what follows the brackets in "array([1, 2], dtype=uint8)".
	literalEnd = pattern(`(?:,?\s*\w+=(?:[\w.:'"]+|\([\d, ]*\)))*\s*\)\s*;?\s*$`)
)

// unbracketed turns a list or a matrix as Python, JSON or MATLAB write it into
// lines with commas. It returns any other document as it is.
func unbracketed(doc document) (document, error) {
	if len(doc.lines) == 0 {
		return doc, nil
	}
	first := doc.lines[0].text
	start := literalStart().FindStringSubmatch(first[:min(len(first), 256)])
	if start == nil {
		return doc, nil
	}
	p := literal{named: start[1] != ""}
	for i, l := range doc.lines {
		if i == 0 {
			l.text = l.text[len(start[0])-1:]
		}
		if tail := max(0, len(l.text)-256); start[2] != "" && i == len(doc.lines)-1 {
			l.text = l.text[:tail] + literalEnd().ReplaceAllString(l.text[tail:], "")
		}
		if !p.addLine(l) {
			return doc, p.err
		}
	}
	if p.depth > 0 {
		last := doc.lines[len(doc.lines)-1].number
		return doc, fmt.Errorf("line %d: the file ends inside a list, so it is probably cut short", last)
	}
	return document{lines: p.rows, comments: doc.comments, declared: ","}, nil
}

// A literal collects the innermost lists of a text, each as a row.
type literal struct {
	named      bool // it starts "NAME =", so that, as in MATLAB, a line may end a row
	depth      int
	leafDepth  int  // at which the numbers stand
	afterComma bool // nothing but spaces has come since a comma
	row        strings.Builder
	number     int // of the line on which row starts
	rows       []line
	err        error
}

// addLine reports whether the text can still be a literal.
func (p *literal) addLine(l line) bool {
	text := strings.TrimSpace(l.text)
	if strings.ContainsAny(text, "(j") {
		text = loosePart().ReplaceAllString(wrapped().ReplaceAllString(text, "$1$2"), "${1}j")
	}
	for text != "" {
		end := strings.IndexAny(text, "[](){},; \t")
		last := end < 0
		if last {
			end = len(text)
		}
		if end > 0 && !p.addNumber(text[:end], l.number, last) || end == 0 && !p.addMark(text[0]) {
			return false
		}
		text = text[max(end, 1):]
	}
	if p.named && !p.afterComma {
		p.endRow()
	}
	return true
}

func (p *literal) addMark(c byte) bool {
	switch c {
	case '[', '(', '{':
		p.depth++
	case ']', ')', '}':
		if c == ')' && p.row.Len() > 0 && !strings.Contains(p.row.String(), ",") && !p.afterComma {
			return false // an accountant's (1.5) is negative
		}
		p.depth--
		p.endRow()
	case ';':
		p.endRow()
	case ',':
		if p.afterComma {
			return false // a value is missing
		}
	default:
		return true
	}
	p.afterComma = c == ','
	return p.depth >= 0
}

// addNumber takes a cell, which may be the last of its line.
func (p *literal) addNumber(cell string, number int, last bool) bool {
	switch started := p.leafDepth > 0; {
	case cell == "..." && started && (!last || !p.named):
		p.err = fmt.Errorf(`line %d: "..." stands for numbers that were not printed; save the array with numpy.save`, number)
		return false
	case cell == "..." && p.named: // MATLAB's way to go on in the next line
		p.afterComma = true
		return true
	case cell == "True", cell == "true":
		cell = "1"
	case cell == "False", cell == "false":
		cell = "0"
	case p.depth == 0:
		return false
	case !isNumber(cell):
		if started && kindOf(cell) == faulty {
			p.err = fmt.Errorf("line %d: %.40q in the list is not a finite number", number, cell)
		}
		return false
	}
	if p.leafDepth == 0 {
		p.leafDepth = p.depth
	}
	if p.depth != p.leafDepth || p.depth > 2 {
		p.err = fmt.Errorf("line %d: the lists do not nest as rows of a table; save the array with numpy.save", number)
		return false
	}
	if p.row.Len() == 0 {
		p.number = number
	} else {
		p.row.WriteByte(',')
	}
	p.row.WriteString(cell)
	p.afterComma = false
	return true
}

func (p *literal) endRow() {
	if p.row.Len() > 0 {
		p.rows = append(p.rows, line{number: p.number, text: p.row.String()})
		p.row.Reset()
	}
}
