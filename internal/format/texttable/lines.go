package texttable

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

// ErrBinary is returned for a file that is not text at all.
var ErrBinary = errors.New("not a text file")

// A line is a line of the file that is neither blank nor a comment.
type line struct {
	number int // from 1, as an editor shows it
	text   string
	// afterBlank says that a blank line precedes this one.
	afterBlank bool
}

// A document is the text of a file, with comments and directives set apart.
type document struct {
	lines    []line
	comments []line
	declared string // the delimiter that a "sep=" line names
}

var (
	lineEnds   = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
	invisibles = strings.NewReplacer("\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\u202a", "", "\u202c", "")
	sepLine    = regexp.MustCompile(`(?i)^"?sep=(.)"?[,;\t]*$`)
	// Spreadsheet errors start like comments: #N/A, #DIV/0!, #NAME?.
	cellError = regexp.MustCompile(`^#(N/A|NV|NA|[A-ZÄÖÜ¡¿/0]+[!?])($|[,;\t| ])`)
)

// controls are the characters that no text file has.
const controls = "\x00\x01\x04\x05\x06\x07\x08"

// IsBinary reports whether a file that starts with these bytes cannot be text.
func IsBinary(start []byte) bool {
	text, err := decode(start[:min(len(start), 1<<12)])
	text = strings.TrimRight(text, "\x1a\x00")
	return err != nil || text == "" || strings.ContainsAny(text, controls)
}

func parseDocument(raw []byte) (document, error) {
	text, err := decode(raw)
	if err != nil {
		return document{}, err
	}
	// DOS ends a file with Ctrl-Z, and data loggers pad theirs with NULs.
	text = strings.TrimRight(text, "\x1a\x00")
	if strings.ContainsAny(text, controls) {
		return document{}, ErrBinary
	}
	// East Asian keyboards type digits and commas at full width.
	text = lineEnds.Replace(invisibles.Replace(width.Fold.String(text)))
	var doc document
	number, blank := 0, false
	for text := range strings.SplitSeq(text, "\n") {
		number++
		trimmed := strings.TrimSpace(text)
		switch {
		case strings.Trim(trimmed, ",;\t| ") == "":
			blank = true
		case len(doc.lines) == 0 && len(text) < 1<<16 && sepLine.MatchString(text):
			doc.declared = sepLine.FindStringSubmatch(text)[1]
		case isComment(trimmed):
			doc.comments = append(doc.comments, line{number: number, text: trimmed})
		default:
			doc.lines = append(doc.lines, line{number, withoutRemark(text), blank})
			blank = false
		}
	}
	return doc, doc.refuseOtherFormats()
}

func isComment(text string) bool {
	text = strings.TrimPrefix(text, `"`)
	return strings.HasPrefix(text, "#") && !cellError.MatchString(text) ||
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

func decode(raw []byte) (string, error) {
	enc := encodingOf(raw)
	if enc == nil {
		return string(raw), nil
	}
	text, err := enc.NewDecoder().Bytes(raw)
	return string(text), err
}

// encodingOf returns nil for UTF-8. Numbers are the same in every legacy code
// page, so a wrong guess among those can only garble a column's name.
func encodingOf(raw []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(raw, []byte("\xff\xfe")), mostlyZero(raw, 1) && !mostlyZero(raw, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(raw, []byte("\xfe\xff")), mostlyZero(raw, 0) && !mostlyZero(raw, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(raw):
		return nil
	}
	return charmap.Windows1252
}

// mostlyZero reports whether most of the early bytes at even (parity 0) or odd
// offsets are zero, as in UTF-16 without a byte-order mark.
func mostlyZero(raw []byte, parity int) bool {
	raw = raw[:min(len(raw), 512)]
	zeros := 0
	for i := parity; i < len(raw); i += 2 {
		if raw[i] == 0 {
			zeros++
		}
	}
	return zeros > len(raw)/4
}
