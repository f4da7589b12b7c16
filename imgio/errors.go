package imgio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// An error from reading wraps one of these, unless it is the operating system's.
var (
	// ErrNotImage means that the content is of no known image format.
	ErrNotImage = errors.New("not an image")
	// ErrUnsupported means a known format, or a feature of one, that is not read.
	ErrUnsupported = raster.ErrUnsupported
	// ErrDamaged means that the file is empty or cut short, breaks its
	// format's rules, or holds samples that are not finite.
	ErrDamaged = raster.ErrDamaged
	// ErrTooLarge means more pixels than ReadOptions.MaxPixels, or more than
	// 10,000 planes.
	ErrTooLarge = raster.ErrTooLarge
)

// ErrStack is wrapped, beside ErrUnsupported, by the error for a file that can
// be read only with ReadOptions.Planes. If a file is read without some of its
// planes, the warning that says so ends in the text of ErrStack.
var ErrStack = raster.ErrStack

// classify gives a decoder's error one of the kinds above.
func classify(err error) error {
	for _, kind := range []error{nil, ErrNotImage, ErrUnsupported, ErrDamaged, ErrTooLarge} {
		if errors.Is(err, kind) {
			return err
		}
	}
	var system *fs.PathError
	switch {
	case errors.As(err, &system):
		return err
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF),
		strings.HasSuffix(err.Error(), "unexpected EOF"): // image/gif does not wrap
		return raster.ErrTruncated
	}
	return fmt.Errorf("%w: %w", ErrDamaged, err)
}

// guard, when deferred, turns a decoder's panic into an error and classifies
// any other error.
func guard(err *error) {
	if cause := recover(); cause != nil {
		*err = raster.Damaged(fmt.Sprint("the decoder failed: ", cause))
	}
	*err = classify(*err)
}

// named puts the path, once, in front of an error.
func named(path string, err error) error {
	var system *fs.PathError
	if errors.As(err, &system) {
		err = system.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
