package measure

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/npy"
)

// An error from reading wraps one of these or [imgio.ErrTooLarge], unless it is
// the operating system's.
var (
	// ErrDamaged means that the content is not a whole and consistent measurement file.
	ErrDamaged = errors.New("not a valid measurement file")
	// ErrNewerVersion means that a later release wrote the file in a later format.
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

// ReadHeader reads only the description of the measurements at path, which may
// be of any size.
func ReadHeader(path string) (Header, error) {
	return fromFile(path, func(r io.ReaderAt, size int64) (Header, error) {
		_, h, err := open(r, size)
		return h, classify(err)
	})
}

// Read reads a measurement file of that many bytes. Every size is checked against
// the header before memory is set aside for it, and the result is valid.
func Read(r io.ReaderAt, size int64, opts ReadOptions) (*Measurements, error) {
	a, h, err := open(r, size)
	if err != nil {
		return nil, classify(err)
	}
	limit := cmp.Or(opts.MaxPixels, imgio.DefaultMaxPixels)
	if h.Width*h.Height > limit {
		return nil, fmt.Errorf("%w: %d×%d is over the limit of %d pixels", imgio.ErrTooLarge, h.Width, h.Height, limit)
	}
	m := &Measurements{Header: h}
	if err := m.readArrays(a, limit); err != nil {
		return nil, classify(err)
	}
	return m, nil
}

func fromFile[T *Measurements | Header](path string, read func(io.ReaderAt, int64) (T, error)) (result T, err error) {
	// Opening a named pipe would wait for a writer.
	info, err := os.Stat(path)
	if err != nil {
		return result, err
	}
	if !info.Mode().IsRegular() {
		return result, fmt.Errorf("%s: not a regular file; name an .npz file of measurements", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return result, err
	}
	defer func() { _ = f.Close() }()
	if result, err = read(f, info.Size()); err != nil {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return result, err
}

// classify makes ErrDamaged of an error that has no other kind.
func classify(err error) error {
	var system *fs.PathError
	switch {
	case err == nil, errors.Is(err, imgio.ErrTooLarge), errors.As(err, &system):
		return err
	case errors.Is(err, ErrNewerVersion):
		return errors.Unwrap(err) // without the member's name
	}
	return fmt.Errorf("%w: %w; copy it again, or make a new one", ErrDamaged, err)
}

func open(r io.ReaderAt, size int64) (a archive, h Header, err error) {
	if a, err = openArchive(r, size); err != nil {
		return nil, Header{}, err
	}
	err = a.read(metaMember, maxSmallMember, func(r io.Reader) error {
		text, err := io.ReadAll(r)
		if err == nil {
			h, err = decodeMeta(text)
		}
		return err
	})
	if err != nil {
		return nil, Header{}, err
	}
	return a, h, nil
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
			return fmt.Errorf("%w: a matrix of %d×%d is over the limit of %d entries",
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

// readChannels reads a member of shape channels × m, or just m for one channel.
func readChannels[T float64 | int32](a archive, name string, h *Header, read func(io.Reader, npy.Header) ([]T, error),
) (channels [][]T, err error) {
	err = a.readArray(name, func(shape []int) error {
		if len(shape) == 1 && h.Channels == 1 {
			return h.checkCount(shape[0])
		}
		if len(shape) != 2 || shape[0] != h.Channels {
			return fmt.Errorf("the shape is %v, not %d channels × measurements", shape, h.Channels)
		}
		return h.checkCount(shape[1])
	}, func(r io.Reader, array npy.Header) error {
		values, err := read(r, array)
		channels = slices.Collect(slices.Chunk(values, array.Len()/h.Channels))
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
