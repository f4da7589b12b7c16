package imgio

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// DefaultMaxPixels is the largest image that is read unless ReadOptions say otherwise.
const DefaultMaxPixels = 100_000_000

// ReadOptions control reading. The zero value is the default.
type ReadOptions struct {
	// MaxPixels bounds width × height, and a stack may have three times as many
	// samples in all, as an RGB picture may. A larger image is refused before it
	// is allocated. Zero means DefaultMaxPixels.
	MaxPixels int
	// Warn, if not nil, is told what the file holds that the Image does not:
	// transparency, further pages, frames or channels. The text does not name the file.
	Warn func(string)
	// Planes says what an array's third axis, a TIFF's pages or samples, or a
	// GIF's frames hold. Pages in colour give their luma. Complex also reads an
	// array of complex numbers. If Planes is empty, the file is read as one grey
	// or RGB picture.
	Planes Planes
}

func (opts ReadOptions) maxPixels() int {
	return min(cmp.Or(opts.MaxPixels, DefaultMaxPixels), math.MaxInt/(2*maxBytesPerPixel))
}

// A Config describes the Image that decoding would give.
type Config struct {
	Width, Height, Channels int
	Depth                   Depth
	Planes                  Planes
}

// ReadFile reads an image, whose format is told by its content. The picture is
// turned upright and laid over white. Errors name the path.
func ReadFile(path string, opts ReadOptions) (*Image, error) {
	return fromFile(path, func(r io.Reader) (*Image, error) { return Decode(r, opts) })
}

// ReadPages is ReadFile for a TIFF or GIF that is too long to hold: it passes each page
// in turn to visit, as a grey picture. Any other image is one page, with all its planes.
func ReadPages(path string, opts ReadOptions, visit func(*Image) error) error {
	opts.Planes = cmp.Or(opts.Planes, Frames)
	_, err := fromFile(path, func(r io.Reader) (_ Config, err error) {
		defer guard(&err)
		s, err := open(r, opts)
		if err != nil {
			return Config{}, err
		}
		return s.config, s.eachPage(opts, visit)
	})
	return err
}

// ReadConfig is DecodeConfig for a file. Errors name the path.
func ReadConfig(path string) (Config, error) { return ReadConfigWith(path, ReadOptions{}) }

// ReadConfigWith is DecodeConfigWith for a file. Errors name the path.
func ReadConfigWith(path string, opts ReadOptions) (Config, error) {
	return fromFile(path, func(r io.Reader) (Config, error) { return DecodeConfigWith(r, opts) })
}

func fromFile[T *Image | Config](path string, decode func(io.Reader) (T, error)) (result T, err error) {
	f, err := os.Open(path)
	if err != nil {
		return result, named(path, err)
	}
	defer f.Close() //nolint:errcheck // only read
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return result, named(path, fmt.Errorf("%w: it is a folder", ErrNotImage))
	}
	if result, err = decode(f); err != nil {
		return result, named(path, err)
	}
	return result, nil
}

// DecodeConfig describes an image of any size without decoding its pixels.
func DecodeConfig(r io.Reader) (Config, error) { return DecodeConfigWith(r, ReadOptions{}) }

// DecodeConfigWith is DecodeConfig for the image that Decode gives with
// opts.Planes. It gives no warnings, and does not refuse an image for its pixels.
func DecodeConfigWith(r io.Reader, opts ReadOptions) (config Config, err error) {
	defer guard(&err)
	s, err := open(r, opts)
	return s.config, err
}

// Decode is ReadFile for a stream. A reader that cannot seek is first read
// into memory.
func Decode(r io.Reader, opts ReadOptions) (img *Image, err error) {
	defer guard(&err)
	s, err := open(r, opts)
	if err != nil {
		return nil, err
	}
	return s.read(opts)
}

func (s source) read(opts ReadOptions) (*Image, error) {
	if err := s.checkSize(opts.maxPixels()); err != nil {
		return nil, err
	}
	img, warnings, err := s.decode()
	if err != nil {
		return nil, err
	}
	if img.Depth.IsFloat() {
		if err := img.checkFinite(); err != nil {
			return nil, fmt.Errorf("%w: %w; replace them with numbers", ErrDamaged, err)
		}
	}
	if img.Peak = img.naturalPeak(); math.IsInf(img.Peak, 0) {
		return nil, raster.Damaged("the range of its samples overflows float64; scale them down")
	}
	warn(opts.Warn, warnings)
	return img, nil
}

func warn(to func(string), warnings []string) {
	if to == nil {
		return
	}
	for _, text := range warnings {
		to(text)
	}
}

// open reads the header of whatever format r holds.
func open(r io.Reader, opts ReadOptions) (source, error) {
	src, err := randomAccess(r, opts.maxPixels())
	if err != nil {
		return source{}, err
	}
	head, err := raster.Bytes(src, 0, uint64(min(src.Size(), sniffLen)))
	if err != nil {
		return source{}, err
	}
	format, err := sniff(head)
	if err != nil {
		return source{}, err
	}
	return openSource(src, format, opts.Planes)
}

// A stream is read into memory up to four float64 samples a pixel, and room
// for metadata.
const (
	maxBytesPerPixel = 32
	maxMetadata      = 64 << 20
)

// randomAccess gives the rest of r, without reading it where r can seek.
func randomAccess(r io.Reader, maxPixels int) (*io.SectionReader, error) {
	if file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	}); ok {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			if end, err := file.Seek(0, io.SeekEnd); err == nil && end > start {
				return io.NewSectionReader(file, start, end-start), nil
			}
		}
	}
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(r, sniffLen)); err != nil {
		return nil, err
	}
	if _, err := sniff(data.Bytes()); err != nil {
		return nil, err
	}
	limit := int64(max(maxPixels, 0))*maxBytesPerPixel + maxMetadata
	n, err := data.ReadFrom(io.LimitReader(r, limit))
	if err != nil {
		return nil, err
	}
	if n == limit {
		return nil, fmt.Errorf("%w: the stream is longer than any image of %d pixels", ErrTooLarge, maxPixels)
	}
	return inMemory(data.Bytes()), nil
}

func inMemory(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

// whole returns a new reader at the start of src.
func whole(src *io.SectionReader) *io.SectionReader { return io.NewSectionReader(src, 0, src.Size()) }
