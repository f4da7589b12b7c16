// Package matfile reads the numeric arrays of MATLAB's version 5 MAT-files,
// which is what save writes with -v6 and -v7.
package matfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/zlib"
)

const (
	headerBytes  = 128
	maxVariables = 1 << 16
)

// ErrMalformed is wrapped by every error about a damaged file.
var ErrMalformed = errors.New("damaged MAT-file")

// errFound ends a walk early.
var errFound = errors.New("found")

// A Variable describes one array of a file. The fields of a 1×1 struct are
// variables too, named struct.field.
type Variable struct {
	Name            string
	Shape           []int
	Sparse, Complex bool
	// Other says what the variable is if it is not numeric or logical.
	Other string
}

// Is reports whether a file that starts with these bytes, 128 of them if it is
// that long, is a MAT-file of version 5.
func Is(start []byte) bool {
	if len(start) < headerBytes {
		return strings.HasPrefix(string(start), "MATLAB 5.0 MAT-file")
	}
	return hasVersion(start, 1)
}

// IsHDF5 is Is for what save writes with -v7.3: a like header, then an HDF5 file.
func IsHDF5(start []byte) bool { return len(start) >= headerBytes && hasVersion(start, 2) }

func hasVersion(start []byte, version byte) bool {
	mark := [4]byte(start[headerBytes-4:])
	return mark == [4]byte{0, version, 'I', 'M'} || mark == [4]byte{version, 0, 'M', 'I'}
}

// List describes the variables of a file without loading them.
func List(r io.ReaderAt, size int64) ([]Variable, error) {
	var variables []Variable
	err := walk(r, size, func(a *array) error {
		if variables = append(variables, a.Variable); len(variables) > maxVariables {
			return fmt.Errorf("the file holds more than %d variables; save the array on its own", maxVariables)
		}
		return nil
	})
	return variables, err
}

// Read loads a numeric variable that takes no more room than limit float64 values.
func Read(r io.ReaderAt, size int64, name string, limit int) (*Content, error) {
	var content *Content
	err := walk(r, size, func(a *array) error {
		if a.Name != name || a.Other != "" {
			return nil
		}
		var err error
		if content, err = a.load(limit); err != nil {
			return err
		}
		return errFound
	})
	switch {
	case errors.Is(err, errFound):
		return content, nil
	case err == nil:
		err = fmt.Errorf("no numeric variable %q", name)
	}
	return nil, err
}

// walk calls visit for each variable, until one call returns an error.
func walk(r io.ReaderAt, size int64, visit func(*array) error) error {
	order, err := readFileHeader(r)
	if err != nil {
		return err
	}
	for at := int64(headerBytes); at < size; {
		var tag [8]byte
		if _, err := r.ReadAt(tag[:], at); err != nil {
			return damaged(err)
		}
		kind, length := order.Uint32(tag[:]), int64(order.Uint32(tag[4:]))
		if length > size-at-8 {
			return damaged(io.ErrUnexpectedEOF)
		}
		if kind == miCompressed {
			err = walkCompressed(io.NewSectionReader(r, at+8, length), order, visit)
		} else {
			err = stream{bufio.NewReader(io.NewSectionReader(r, at, 8+length)), order}.walkArray("", 0, visit)
		}
		if err != nil {
			return err
		}
		at += 8 + length
	}
	return nil
}

func walkCompressed(r io.Reader, order binary.ByteOrder, visit func(*array) error) error {
	inflated, err := zlib.NewReader(r)
	if err != nil {
		return damaged(err)
	}
	err = stream{inflated, order}.walkArray("", 0, visit)
	if errors.Is(err, errFound) {
		// The checksum comes last, and is all that reveals a flipped bit.
		if _, err := io.Copy(io.Discard, inflated); err != nil {
			return damaged(err)
		}
	}
	return err
}

func readFileHeader(r io.ReaderAt) (binary.ByteOrder, error) {
	var header [headerBytes]byte
	if n, err := r.ReadAt(header[:], 0); n < headerBytes {
		return nil, damaged(err)
	}
	if !Is(header[:]) {
		return nil, fmt.Errorf("%w: it has no version 5 header", ErrMalformed)
	}
	var order binary.ByteOrder = binary.LittleEndian
	if header[126] == 'M' {
		order = binary.BigEndian
	}
	return order, nil
}

func damaged(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w: it is cut short", ErrMalformed)
	}
	return fmt.Errorf("%w: %w", ErrMalformed, err)
}
