package measure

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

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

// stackFactor lets a stack have as many samples as the largest colour image.
const stackFactor = 3

// ReadOptions limit what a file may ask for. The zero value is the default.
type ReadOptions struct {
	// MaxPixels refuses larger images, and matrices of more entries; 0 means imgio.DefaultMaxPixels.
	MaxPixels int
	// Compact puts a matrix of over a million entries in CompactMatrix, not in Matrix, and
	// allows it three times as many.
	Compact bool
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
	limit := min(cmp.Or(opts.MaxPixels, imgio.DefaultMaxPixels), math.MaxInt/stackFactor)
	if h.Width*h.Height > limit {
		return nil, fmt.Errorf("%w: %d×%d is over the limit of %d pixels", imgio.ErrTooLarge, h.Width, h.Height, limit)
	}
	if h.Planes.IsStack() && h.Width*h.Height*h.Channels > stackFactor*limit {
		return nil, fmt.Errorf("%w: %d planes of %d×%d are over the limit of %d samples",
			imgio.ErrTooLarge, h.Channels, h.Width, h.Height, stackFactor*limit)
	}
	m := &Measurements{Header: h}
	if err := m.readArrays(a, limit, opts.Compact); err != nil {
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
	name, load := metaMember, io.ReadAll
	if a[name] == nil && a[resavedMeta] != nil {
		name, load = resavedMeta, npy.ReadText
	}
	err = a.read(name, maxSmallMember, func(r io.Reader) error {
		text, err := load(r)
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
