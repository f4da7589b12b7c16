package texttable

import (
	"bytes"
	"errors"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/width"
)

// ErrBinary is returned for a file that is not text at all.
var ErrBinary = errors.New("not a text file")

var invisibles = strings.NewReplacer("\ufeff", "", "\u200b", "", "\u200e", "", "\u200f", "", "\u202a", "", "\u202c", "")

// IsBinary reports whether a file that starts with these bytes cannot be text.
func IsBinary(start []byte) bool {
	text, err := plainText(start[:min(len(start), 1<<12)])
	return err != nil || text == "" && bytes.IndexByte(start, 0) == 0
}

// plainText decodes a file, and drops what no reader sees.
func plainText(raw []byte) (string, error) {
	text, err := decode(raw)
	if err != nil {
		return "", err
	}
	// DOS ends a file with Ctrl-Z, and data loggers pad theirs with NULs.
	text = strings.TrimRight(strings.TrimPrefix(text, "\ufeff"), "\x1a\x00")
	if strings.ContainsAny(text, "\x00\x01\x04\x05\x06\x07\x08") {
		return "", ErrBinary
	}
	if utf8.RuneCountInString(text) == len(text) {
		return text, nil
	}
	// East Asian keyboards type digits and commas at full width.
	return invisibles.Replace(width.Fold.String(text)), nil
}

func decode(raw []byte) (string, error) {
	enc := encodingOf(raw)
	if enc == nil {
		return unsafe.String(unsafe.SliceData(raw), len(raw)), nil // a file may have a gigabyte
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
