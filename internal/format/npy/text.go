package npy

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode/utf32"
)

// ReadText returns the rest of r as the one string of a .npy array, of bytes or of
// Unicode characters. The caller bounds r.
func ReadText(r io.Reader) ([]byte, error) {
	header, err := readHeaderText(r)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	switch descr := descrEntry.FindStringSubmatch(header); {
	case descr != nil && strings.HasPrefix(descr[1], "|S"):
	case descr != nil && strings.HasPrefix(descr[1], "<U"):
		if data, err = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder().Bytes(data); err != nil {
			return nil, err
		}
	default:
		return nil, fmt.Errorf("%w: it holds no text", ErrUnsupported)
	}
	return bytes.TrimRight(data, "\x00"), nil
}
