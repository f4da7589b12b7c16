package main

import (
	"bytes"
	"go/format"
	"go/scanner"
	"go/token"
	"regexp"
	"strconv"
)

// A source is a Go file with the numbers that may change.
type source struct {
	original []byte
	numbers  []number
}

// A number is a literal in a source.
type number struct {
	line, start, end int
	value            float64
	whole            bool
}

// parseSource finds the numbers, other than 0 and 1, on the chosen lines.
func parseSource(text []byte, chosen *regexp.Regexp) *source {
	s, lines := &source{original: text}, bytes.Split(text, []byte("\n"))
	file := token.NewFileSet().AddFile("", -1, len(text))
	var scan scanner.Scanner
	scan.Init(file, text, nil, 0)
	for at, kind, literal := scan.Scan(); kind != token.EOF; at, kind, literal = scan.Scan() {
		value, err := strconv.ParseFloat(literal, 64)
		line, start := file.Line(at), file.Offset(at)
		if (kind == token.INT || kind == token.FLOAT) && err == nil && value != 0 && literal != "1" &&
			chosen.Match(lines[line-1]) {
			s.numbers = append(s.numbers, number{line, start, start + len(literal), value, kind == token.INT})
		}
	}
	return s
}

func (n number) String() string {
	text := strconv.FormatFloat(n.value, 'f', -1, 64)
	if !n.whole && n.value == float64(int(n.value)) {
		text += ".0" // or a constant would change its type
	}
	return text
}

// text returns the file with the numbers' present values.
func (s *source) text() ([]byte, error) {
	var text []byte
	done := 0
	for _, n := range s.numbers {
		text, done = append(append(text, s.original[done:n.start]...), n.String()...), n.end
	}
	return format.Source(append(text, s.original[done:]...))
}
