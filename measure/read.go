package measure

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/npy"
)

// Errors about a file's content wrap one of these, or imgio.ErrTooLarge.
var (
	ErrMalformed    = errors.New("not a valid measurement file")
	ErrNewerVersion = errors.New("measurement file of a newer format")
)

// ReadOptions limit what a file may ask for. The zero value is the default.
type ReadOptions struct {
	// MaxPixels refuses larger images, and matrices of more entries; 0 means imgio.DefaultMaxPixels.
	MaxPixels int
}

// ReadFile reads the measurement file at path.
func ReadFile(path string, opts ReadOptions) (*Measurements, error) {
	return fromFile(path, func(r io.ReaderAt, size int64) (*Measurements, error) { return Read(r, size, opts) })
}

// ReadHeader reads only the description of the measurements at path.
func ReadHeader(path string, opts ReadOptions) (*Header, error) {
	return fromFile(path, func(r io.ReaderAt, size int64) (*Header, error) {
		_, h, err := open(r, size, opts)
		return h, err
	})
}

// Read reads a measurement file of that many bytes. Every size is checked against
// the header before memory is set aside for it, and the result is valid.
func Read(r io.ReaderAt, size int64, opts ReadOptions) (*Measurements, error) {
	a, h, err := open(r, size, opts)
	if err != nil {
		return nil, err
	}
	m := &Measurements{Header: *h}
	if err := m.readArrays(a, cmp.Or(opts.MaxPixels, imgio.DefaultMaxPixels)); errors.Is(err, imgio.ErrTooLarge) {
		return nil, err
	} else if err != nil {
		return nil, malformed(err)
	}
	return m, nil
}

func fromFile[T Measurements | Header](path string, read func(io.ReaderAt, int64) (*T, error)) (*T, error) {
	// Opening a named pipe would wait for a writer.
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file; name an .npz file of measurements", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	result, err := read(f, info.Size())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

func malformed(cause error) error {
	return fmt.Errorf("%w: %w; copy it again, or make a new one with parnes measure or parnes import", ErrMalformed, cause)
}

func open(r io.ReaderAt, size int64, opts ReadOptions) (archive, *Header, error) {
	a, err := openArchive(r, size)
	if err != nil {
		return nil, nil, malformed(err)
	}
	var h Header
	err = a.read(metaMember, maxSmallMember, func(r io.Reader) error {
		text, err := io.ReadAll(r)
		if err == nil {
			h, err = decodeMeta(text)
		}
		return err
	})
	if errors.Is(err, ErrNewerVersion) {
		return nil, nil, errors.Unwrap(err)
	} else if err != nil {
		return nil, nil, malformed(err)
	}
	if limit := cmp.Or(opts.MaxPixels, imgio.DefaultMaxPixels); h.Width*h.Height > limit {
		return nil, nil, fmt.Errorf("%w: %d×%d is over the limit of %d pixels; raise --max-pixels to allow it",
			imgio.ErrTooLarge, h.Width, h.Height, limit)
	}
	return a, &h, nil
}

func (m *Measurements) readArrays(a archive, maxEntries int) (err error) {
	known := []string{metaMember, readingsMember, rowsMember}
	if m.Sensing == Matrix {
		known = append(known, matrixMember)
	}
	if err := a.checkOthers(known...); err != nil {
		return err
	}
	if m.Y, err = readChannels(a, readingsMember, &m.Header, m.readReadings); err != nil {
		return err
	}
	if m.Rows, err = readChannels(a, rowsMember, &m.Header, npy.ReadInt32s); err != nil {
		return err
	}
	if m.Sensing == Matrix {
		if err := m.readMatrix(a, maxEntries); err != nil {
			return err
		}
	}
	return m.Validate()
}

func (m *Measurements) readMatrix(a archive, maxEntries int) error {
	return a.readArray(matrixMember, func(shape []int) error {
		if len(shape) != 2 {
			return fmt.Errorf("the shape is %v, not rows × pixels", shape)
		}
		if err := m.checkMatrixShape(shape[0], shape[1], len(m.Y[0])); err != nil {
			return err
		}
		if shape[0]*shape[1] > maxEntries {
			return fmt.Errorf("%w: a matrix of %d×%d is over the limit of %d entries; raise --max-pixels to allow it",
				imgio.ErrTooLarge, shape[0], shape[1], maxEntries)
		}
		return nil
	}, func(r io.Reader, array npy.Header) error {
		entries, err := npy.ReadFloats(r, array)
		if err == nil {
			m.Matrix = mat.NewDense(array.Shape[0], array.Shape[1], entries)
		}
		return err
	})
}

// readChannels reads a member of shape channels × m.
func readChannels[T float64 | int32](a archive, name string, h *Header, read func(io.Reader, npy.Header) ([]T, error),
) (channels [][]T, err error) {
	err = a.readArray(name, func(shape []int) error {
		if len(shape) != 2 || shape[0] != h.Channels {
			return fmt.Errorf("the shape is %v, not %d channels × measurements", shape, h.Channels)
		}
		return h.checkCount(shape[1])
	}, func(r io.Reader, array npy.Header) error {
		values, err := read(r, array)
		channels = slices.Collect(slices.Chunk(values, array.Shape[1]))
		return err
	})
	return channels, err
}

func (h *Header) readReadings(r io.Reader, array npy.Header) ([]float64, error) {
	y, err := npy.ReadFloats(r, array)
	if c := h.Converter; c.Bits != 0 {
		for i, code := range y {
			if code != math.Trunc(code) || code < 0 || code > c.topCode() {
				return nil, fmt.Errorf("%v is not a code of a %d-bit converter", code, c.Bits)
			}
			y[i] = c.reading(code)
		}
	}
	return y, err
}
