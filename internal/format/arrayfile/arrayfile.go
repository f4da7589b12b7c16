// Package arrayfile reads an array of finite numbers from an NPY, NPZ, MATLAB
// or text file, told apart by content.
package arrayfile

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/matfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
	"github.com/parnes-cs/parnes/internal/format/texttable"
)

// DefaultMaxValues is 2 GiB of float64.
const DefaultMaxValues = 1 << 28

// Options say which part of a file to read. The zero value reads a file's only
// real array.
type Options struct {
	// Variable names an array of an NPZ or MATLAB file.
	Variable string
	// Column picks one column of a table, by name or by number from 1.
	Column string
	// Matrix says that several columns are expected, which settles that the
	// line "1,5" is two numbers and not one with a decimal comma.
	Matrix bool
	// Complex allows complex numbers.
	Complex bool
	// MaxValues bounds the array's size; 0 means DefaultMaxValues.
	MaxValues int
	// Warn is told of anything passed over that might have been data.
	Warn func(string)

	// part is the NAME of a path FILE:NAME: a variable or a column, whichever
	// the file has.
	part string
}

// Read reads the array at path. FILE:NAME picks a variable or a column, unless
// a file has that very name. Errors start with the path.
func Read(path string, opts Options) (*Array, error) {
	file := File(path)
	if file != path {
		opts.part = path[len(file)+1:]
	}
	if warn := opts.Warn; warn != nil {
		opts.Warn = func(note string) { warn(file + ": " + note) }
	}
	a, err := readFile(file, opts)
	if err != nil {
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return a, nil
}

// File returns the file that a path given to Read refers to.
func File(path string) string {
	if _, err := os.Stat(path); err != nil {
		if at := strings.LastIndexByte(path, ':'); at > 0 {
			if info, err := os.Stat(path[:at]); err == nil && !info.IsDir() {
				return path[:at]
			}
		}
	}
	return path
}

func readFile(path string, opts Options) (*Array, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file of numbers")
	case info.Mode().IsRegular():
		return decode(f, info.Size(), opts)
	}
	piped, err := io.ReadAll(io.LimitReader(f, maxTextBytes+1))
	if err != nil {
		return nil, err
	}
	return decode(bytes.NewReader(piped), int64(len(piped)), opts)
}

func decode(r io.ReaderAt, size int64, opts Options) (*Array, error) {
	opts.MaxValues = cmp.Or(opts.MaxValues, DefaultMaxValues)
	if opts.Warn == nil {
		opts.Warn = func(string) {}
	}
	stream := bufio.NewReader(io.NewSectionReader(r, 0, size))
	start, _ := stream.Peek(128) // a failed read shows again below
	var a *Array
	var err error
	switch {
	case size == 0:
		return nil, errors.New("the file is empty")
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("PK\x05\x06")):
		a, err = readNPZ(r, size, opts)
	case matfile.Is(start):
		a, err = readMAT(r, size, opts)
	case opts.Variable != "":
		return nil, fmt.Errorf("only NPZ and MATLAB files have variables, so there is no %q; pick a column instead", opts.Variable)
	case bytes.HasPrefix(start, []byte(npy.Magic)):
		opts.Column = cmp.Or(opts.Column, opts.part)
		a, err = readNPY(stream, opts)
	default:
		opts.Column = cmp.Or(opts.Column, opts.part)
		a, err = readText(stream, size, opts)
		opts.Column = ""
	}
	if err != nil {
		return nil, err
	}
	if opts.Column != "" {
		if a, err = a.pickColumn(opts.Column); err != nil {
			return nil, err
		}
	}
	if err := a.check(opts); err != nil {
		return nil, err
	}
	return a, nil
}

func readNPY(r io.Reader, opts Options) (*Array, error) {
	h, err := npy.ReadHeader(r)
	if err != nil {
		return nil, err
	}
	if err := checkSize(h.Shape, opts); err != nil {
		return nil, err
	}
	a := &Array{Shape: h.Shape}
	if h.DType.IsComplex() {
		a.Data, a.Imag, err = npy.ReadComplex(r, h)
	} else {
		a.Data, err = npy.ReadFloats(r, h)
	}
	if err != nil {
		return nil, err
	}
	// Reading on also makes a zip archive verify its checksum.
	switch _, err := io.ReadFull(r, make([]byte, 1)); {
	case err == nil:
		return nil, errors.New("more data follows the array, as when numpy.save is called repeatedly on one file; save a single array")
	case !errors.Is(err, io.EOF):
		return nil, err
	}
	return a, nil
}

const maxTextBytes = 1 << 30

// foreign names binary files that people take for tables, by how they start.
var foreign = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "this is an Excel workbook; save the sheet as CSV"},
	{"\x89HDF", "this is an HDF5 file; save the array as NPY or CSV, or from MATLAB or Octave with -v7"},
	{"\x1f\x8b", "this file is compressed with gzip; unpack it first"},
	{"TDSm", "this is a LabVIEW TDMS file; export the channel as CSV"},
	{"\x89PNG", "this is a PNG image, not a file of numbers"},
	{"\xff\xd8\xff", "this is a JPEG image, not a file of numbers"},
}

func readText(r io.Reader, size int64, opts Options) (*Array, error) {
	if size > maxTextBytes {
		return nil, errors.New("a text table may have 1 GiB at most; save it as NPY or MAT")
	}
	raw := make([]byte, size)
	if _, err := io.ReadFull(r, raw); err != nil {
		return nil, err
	}
	for _, f := range foreign {
		if bytes.HasPrefix(raw, []byte(f.magic)) {
			return nil, errors.New(f.advice)
		}
	}
	t, err := texttable.Parse(raw, texttable.Options{Column: opts.Column, Matrix: opts.Matrix})
	if errors.Is(err, texttable.ErrBinary) {
		return nil, errors.New("this is not an NPY, NPZ, MATLAB or text file; if it is a version 4 MAT-file, save it again with -v7")
	}
	if err != nil {
		return nil, err
	}
	for _, note := range t.Notes {
		opts.Warn(note)
	}
	a := &Array{Shape: []int{t.Rows, t.Columns}, Data: t.Data, Imag: t.Imag, Names: t.Names}
	return a, checkSize(a.Shape, opts)
}
