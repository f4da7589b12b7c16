package arrayfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/cfl"
	"github.com/parnes-cs/parnes/internal/format/hdf5"
	"github.com/parnes-cs/parnes/internal/format/matfile"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

const (
	maxPipedBytes = 1 << 30
	readStep      = 1 << 22 // bytes read between two looks at the context
)

// An input is the bytes of a file. Reading them fails once the context ends.
type input struct {
	ctx   context.Context
	r     io.ReaderAt
	size  int64
	close func()
	// bartShape is set for BART's data file, which has no header of its own.
	bartShape []int
}

func inMemory(ctx context.Context, content []byte) *input {
	return &input{ctx: ctx, r: bytes.NewReader(content), size: int64(len(content)), close: func() {}}
}

func openInput(ctx context.Context, path string) (*input, error) {
	info, err := os.Stat(path)
	switch ext := strings.ToLower(filepath.Ext(path)); {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file of numbers")
	case !info.Mode().IsRegular():
		return unlessCancelled(ctx, func() (*input, error) { return readPipe(ctx, path) })
	case ext == ".cfl" || ext == ".hdr":
		shape, f, err := cfl.Open(path)
		if err != nil {
			return nil, err
		}
		return &input{ctx, f, 8 * int64(elements(shape)), func() { _ = f.Close() }, shape}, nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &input{ctx, f, info.Size(), func() { _ = f.Close() }, nil}, nil
}

// unlessCancelled returns what work does, or leaves it behind once ctx ends.
func unlessCancelled[T any](ctx context.Context, work func() (*T, error)) (*T, error) {
	var result *T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = work()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return result, err
	}
}

// readPipe reads a pipe or a device to its end. Opening and reading one can
// block for ever.
func readPipe(ctx context.Context, path string) (*input, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	content, err := readStream(ctx, f, maxPipedBytes)
	return inMemory(ctx, content), err
}

func readStream(ctx context.Context, r io.Reader, limit int) ([]byte, error) {
	var pieces [][]byte
	for size := 0; ctx.Err() == nil; {
		piece, err := io.ReadAll(io.LimitReader(r, readStep))
		pieces, size = append(pieces, piece), size+len(piece)
		switch {
		case err != nil:
			return nil, err
		case len(piece) < readStep:
			return bytes.Join(pieces, nil), nil
		case size > limit:
			return nil, fmt.Errorf("a pipe may bring %d MiB at most; save the array to a file", limit>>20)
		case len(pieces) == 1 && inMemory(ctx, piece).format() == textFormat:
			// A device such as /dev/zero never ends.
			if err := checkText(piece); err != nil {
				return nil, err
			}
		}
	}
	return nil, ctx.Err()
}

func (in *input) ReadAt(p []byte, at int64) (int, error) {
	n := 0
	for n < len(p) {
		if err := in.ctx.Err(); err != nil {
			return n, err
		}
		got, err := in.r.ReadAt(p[n:min(len(p), n+readStep)], at+int64(n))
		if n += got; err != nil {
			return n, err
		}
	}
	return n, nil
}

// A format is a family of files with one reader.
type format string

const (
	npyFormat   format = "NPY"
	npzFormat   format = "NPZ"
	matFormat   format = "MATLAB"
	mat73Format format = "MATLAB v7.3"
	hdf5Format  format = "HDF5"
	bartFormat  format = "BART"
	textFormat  format = "text"
)

func (in *input) format() format {
	start := make([]byte, 128)
	n, _ := in.ReadAt(start, 0) // a failed read shows again later
	switch start = start[:n]; {
	case in.bartShape != nil:
		return bartFormat
	case bytes.HasPrefix(start, []byte("PK\x03\x04")), bytes.HasPrefix(start, []byte("PK\x05\x06")):
		return npzFormat
	case bytes.HasPrefix(start, []byte(npy.Magic)):
		return npyFormat
	case matfile.IsHDF5(start):
		return mat73Format
	case matfile.Is(start):
		return matFormat
	case hdf5.Is(in, in.size):
		return hdf5Format
	}
	return textFormat
}

// entries lists the variables, if the format has any.
func (in *input) entries(opts Options) (entries []entry, named bool, err error) {
	switch in.format() {
	case npzFormat:
		entries, err = listNPZ(in, opts)
	case matFormat:
		entries, err = listMAT(in, opts)
	case mat73Format:
		entries, err = listMAT73(in, opts)
	case hdf5Format:
		entries, err = listHDF5(in, opts)
	default:
		return nil, false, nil
	}
	return entries, true, err
}
