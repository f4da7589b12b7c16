package texttable

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
)

const (
	maxWordBytes = 1 << 16
	maxComments  = 1 << 16 // that are kept
)

// A line is a line of the file that is not blank.
type line struct {
	number int // from 1, as an editor shows it
	text   string
	// afterBlank says that a blank line precedes this one.
	afterBlank bool
	comment    bool
}

// A document is the text of a file, with comments and directives set apart.
type document struct {
	lines    []line
	comments []line
	declared string // the delimiter that a "sep=" line names
}

var (
	sepLine      = pattern(`(?i)^"?sep=(.)"?[,;\t]*$`)
	openQuote    = pattern(`(^|[,;\t|])"([^"]|"")*$`)
	closingQuote = pattern(`^([^"]|"")*"([,;\t|\r\n]|$)`)
	// Spreadsheet errors start like comments: #N/A, #DIV/0!, #NAME?.
	cellError = pattern(`^#(N/A|NV|NA|[A-ZÄÖÜ¡¿/0]+[!?])($|[,;\t| ])`)
)

// read adds lines until the text ends, or until there are so many of them or
// of their bytes; but at least the few that show a table's layout.
func (d *document) read(s *scanner, lines, bytes int) error {
	const few = 8
	for size := 0; len(d.lines) < few || len(d.lines) < lines && size < bytes; {
		l, ok := s.next()
		switch {
		case !ok:
			return cmp.Or(s.err, d.refuseOtherFormats())
		case len(d.lines) == 0 && len(l.text) < 1<<16 && sepLine().MatchString(l.text):
			d.declared = sepLine().FindStringSubmatch(l.text)[1]
		case !l.comment:
			d.lines, size = append(d.lines, l), size+len(l.text)
		case len(d.comments) < maxComments:
			d.comments = append(d.comments, l)
		}
	}
	return d.refuseOtherFormats()
}

// A scanner yields the lines of a text that are not blank.
type scanner struct {
	ctx    context.Context
	rest   string
	number int
	blank  bool // a blank line came since the last one that was no comment
	err    error
}

func (s *scanner) next() (line, bool) {
	for s.rest != "" && s.err == nil {
		text := s.cut()
		trimmed := strings.TrimSpace(text)
		switch {
		case strings.TrimLeft(trimmed, ",;\t| ") == "":
			s.blank = true
		case isComment(trimmed):
			return line{number: s.number, text: trimmed, comment: true}, true
		default:
			l := line{number: s.number, afterBlank: s.blank}
			l.text = withoutRemark(s.closeQuotes(text))
			s.blank, s.err = false, cmp.Or(s.err, checkWords(l))
			return l, s.err == nil
		}
	}
	return line{}, false
}

// closeQuotes appends the lines over which a quoted cell goes on, as a note or a
// heading in a spreadsheet may.
func (s *scanner) closeQuotes(text string) string {
	const longestCell = 1 << 10
	for len(text) < maxWordBytes && strings.Count(text, `"`)%2 == 1 && openQuote().MatchString(text) {
		rest := closingQuote().FindString(s.rest[:min(len(s.rest), longestCell)])
		if rest == "" {
			break
		}
		for end := len(s.rest) - len(rest); len(s.rest) > end; {
			text += " " + s.cut()
		}
	}
	return text
}

// cut takes the next line off the text, however it ends.
func (s *scanner) cut() string {
	end := 0
	for end < len(s.rest) && s.rest[end] != '\n' && s.rest[end] != '\r' {
		end++
	}
	text, rest := s.rest[:end], s.rest[end:]
	s.rest = rest[min(1, len(rest)):]
	for _, ending := range [...]string{"\r\n", "\r\r\n"} {
		if strings.HasPrefix(rest, ending) {
			s.rest = rest[len(ending):]
		}
	}
	if s.number++; s.number%1024 == 0 || end > 1024 {
		s.err = s.ctx.Err()
	}
	return text
}

// checkWords refuses a line with a long stretch that no delimiter breaks.
func checkWords(l line) error {
	for text := l.text; len(text) > maxWordBytes; {
		end := strings.LastIndexAny(text[:maxWordBytes+1], ",;\t| ")
		if end < 0 {
			return fmt.Errorf("line %d: %.20q… runs on for more than %d KiB with no delimiter, so this is not a table",
				l.number, text[:40], maxWordBytes>>10)
		}
		text = text[end+1:]
	}
	return nil
}

func isComment(text string) bool {
	text = strings.TrimPrefix(text, `"`)
	return strings.HasPrefix(text, "#") && !cellError().MatchString(text) ||
		strings.HasPrefix(text, "%") || strings.HasPrefix(text, "//")
}

// withoutRemark cuts a comment from the end of a line that starts with a digit
// or a sign.
func withoutRemark(text string) string {
	before, _, found := strings.Cut(text, " # ")
	if found && !strings.Contains(before, `"`) && startsLikeNumber(strings.TrimSpace(before)) {
		return before
	}
	return text
}

// refuseOtherFormats names the formats that would pass for a commented table
// and be misread.
func (d document) refuseOtherFormats() error {
	if len(d.comments) == 0 {
		return nil
	}
	switch first := d.comments[0].text; {
	case strings.HasPrefix(first, "%%MatrixMarket"):
		return errors.New("this is a Matrix Market file; save the full array as NPY, MAT or CSV")
	case !strings.HasPrefix(first, "# Created by Octave"):
		return nil
	}
	variables := 0
	for _, c := range d.comments {
		kind, isType := strings.CutPrefix(c.text, "# type: ")
		if isType {
			variables++
		}
		if variables > 1 || isType && kind != "matrix" && kind != "bool matrix" || strings.HasPrefix(c.text, "# ndims") {
			return fmt.Errorf("line %d: Octave's text format is read only for one plain matrix; save with -v7", c.number)
		}
	}
	return nil
}
