// Package arrayfile reads an array of numbers from an NPY, NPZ, MATLAB, HDF5,
// BART or text file. Read gives float64 values. Open gives them in the file's
// own type, whole or a slice at a time.
package arrayfile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/cfl"
)

// DefaultMaxValues is 2 GiB of float64.
const DefaultMaxValues = 1 << 28

// Options say which part of a file to read. The zero value reads a file's only
// array, which must be real and finite.
type Options struct {
	// Variable names an array of an NPZ, MATLAB or HDF5 file.
	Variable string
	// Prefer names the arrays to take, the earliest first, where a file holds
	// several and none is asked for.
	Prefer []string
	// Column picks one column of a table, by name or by number from 1.
	Column string
	// Matrix says that several columns are expected, which settles that the
	// line "1,5" is two numbers and not one with a decimal comma.
	Matrix bool
	// Complex allows complex numbers.
	Complex bool
	// NaN allows NaN, but not infinities.
	NaN bool
	// Sparse makes Read keep a matrix sparse if the file does.
	Sparse bool
	// MaxValues bounds what is read at once to the memory of that many float64
	// values; 0 means DefaultMaxValues.
	MaxValues int
	// Warn is told of anything passed over that might have been data.
	Warn func(string)

	// part is the NAME of a path FILE:NAME: a variable or a column, whichever
	// the file has.
	part string
}

// Read is ReadContext for a caller that cannot be interrupted.
func Read(path string, opts Options) (*Array, error) {
	return ReadContext(context.Background(), path, opts)
}

// ReadContext reads the array at path. FILE:NAME picks a variable or a column,
// unless a file has that very name. Errors start with the path.
func ReadContext(ctx context.Context, path string, opts Options) (*Array, error) {
	s, err := Open(ctx, path, opts)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	return s.Floats()
}

// List describes the variables of a file. A format that holds one nameless
// array has none.
func List(ctx context.Context, path string) ([]Variable, error) {
	in, err := openInput(ctx, File(path))
	if err != nil {
		return nil, fault(ctx, File(path), err)
	}
	defer in.close()
	entries, _, err := in.entries(Options{MaxValues: DefaultMaxValues})
	if err != nil {
		return nil, fault(ctx, File(path), err)
	}
	var variables []Variable
	for _, e := range entries {
		variables = append(variables, e.Variable)
	}
	return variables, nil
}

// File returns the file that a path given to Read refers to. BART's NAME, with
// no extension, refers to NAME.cfl.
func File(path string) string {
	file, _ := splitPath(path)
	return file
}

func splitPath(path string) (file, part string) {
	if _, err := os.Stat(path); err == nil {
		return path, ""
	}
	for at := strings.LastIndexByte(path, ':'); at > 0; at = strings.LastIndexByte(path[:at], ':') {
		if isFile(path[:at]) {
			return path[:at], path[at+1:]
		}
	}
	if header, data := cfl.Files(path); data == path+".cfl" && isFile(header) && isFile(data) {
		return data, ""
	}
	return path, ""
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// fault puts the file's name before an error. Once ctx has ended, that is the
// cause, whatever a parser made of its failed read.
func fault(ctx context.Context, file string, err error) error {
	if ctx.Err() != nil {
		err = ctx.Err()
	} else if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", file, err)
}
