// Package cfl reads and writes the arrays of the BART toolbox. An array is two
// files: NAME.hdr lists its sides as text, and NAME.cfl holds its complex64
// values with the first index varying fastest.
package cfl

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

const (
	maxHeaderBytes = 1 << 16
	maxElements    = math.MaxInt >> 5 // so that a size in bytes cannot overflow
)

// Files returns the names of the pair, given that of either file or neither extension.
func Files(path string) (header, data string) {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	switch filepath.Ext(path) {
	case ".cfl", ".hdr":
		return stem + ".hdr", stem + ".cfl"
	case ".CFL", ".HDR":
		return stem + ".HDR", stem + ".CFL"
	}
	return path + ".hdr", path + ".cfl"
}

// ReadShape reads a header. The shape lacks the sides of 1 that BART pads it
// with at the end, but has at least two.
func ReadShape(r io.Reader) ([]int, error) {
	lines := bufio.NewScanner(io.LimitReader(r, maxHeaderBytes))
	for lines.Scan() {
		if strings.TrimSpace(strings.TrimPrefix(lines.Text(), "\ufeff")) == "# Dimensions" && lines.Scan() {
			return parseShape(lines.Text())
		}
	}
	if err := lines.Err(); err != nil && !errors.Is(err, bufio.ErrTooLong) {
		return nil, err
	}
	return nil, errors.New(`it is not a BART header, which lists the sides below a line "# Dimensions"`)
}

func parseShape(line string) ([]int, error) {
	var shape []int
	elements := 1
	for _, field := range strings.Fields(line) {
		side, err := strconv.Atoi(field)
		if err != nil || side < 1 || side > maxElements/elements || len(shape) == npy.MaxAxes {
			return nil, fmt.Errorf("it lists the impossible sides %.60q", line)
		}
		shape, elements = append(shape, side), elements*side
	}
	if shape == nil {
		return nil, errors.New("it lists no sides")
	}
	for shape = append(shape, 1); len(shape) > 2 && shape[len(shape)-1] == 1; {
		shape = shape[:len(shape)-1]
	}
	return shape, nil
}

// Write writes values, given in C order (last index fastest), as the pair of
// files that path names. Each file appears whole or not at all, the header last.
func Write(path string, shape []int, values []complex64) error {
	if (npy.Header{Shape: shape}).Len() != len(values) || len(shape) == 0 {
		return fmt.Errorf("cfl: %d values do not fill shape %v", len(values), shape)
	}
	header, data := Files(path)
	if err := atomicfile.Write(data, func(w io.Writer) error { return WriteValues(w, shape, values) }); err != nil {
		return err
	}
	return atomicfile.Write(header, func(w io.Writer) error { return WriteShape(w, shape) })
}

// WriteValues writes the content of the data file. The values fill the shape in C order.
func WriteValues(w io.Writer, shape []int, values []complex64) error {
	_, err := w.Write(npy.FromValues(shape, values).Transpose().Data)
	return err
}

// WriteShape writes the content of the header.
func WriteShape(w io.Writer, shape []int) error {
	_, err := fmt.Fprintf(w, "# Dimensions\n%s\n", strings.Trim(fmt.Sprint(shape), "[]"))
	return err
}

// Open returns the shape and the data file of the pair that path names, having
// checked that they agree. The caller closes the file.
func Open(path string) ([]int, *os.File, error) {
	header, data := Files(path)
	shape, err := readShapeFile(header)
	if err != nil {
		return nil, nil, fmt.Errorf("its header %s: %w", filepath.Base(header), err)
	}
	info, err := os.Stat(data)
	if err != nil {
		return nil, nil, fmt.Errorf("its values belong in %s: %w", filepath.Base(data), errors.Unwrap(err))
	}
	if want := 8 * int64(npy.Header{Shape: shape}.Len()); info.Size() != want {
		return nil, nil, fmt.Errorf("%s has %d bytes, but the sides %v in %s need %d; copy both files again",
			filepath.Base(data), info.Size(), shape, filepath.Base(header), want)
	}
	f, err := os.Open(data)
	return shape, f, err
}

func readShapeFile(path string) ([]int, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer func() { _ = f.Close() }()
	return ReadShape(f)
}
