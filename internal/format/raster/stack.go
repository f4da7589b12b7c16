package raster

import (
	"errors"
	"fmt"
)

// MaxPlanes bounds the pages, frames or bands of a stack.
const MaxPlanes = 10_000

var (
	// ErrStack marks a file that has more planes than one picture holds.
	ErrStack = errors.New("its planes can be read as bands or frames")
	// ErrTooManyPlanes refuses a stack of more than MaxPlanes.
	ErrTooManyPlanes = fmt.Errorf("%w: it has over %d planes, which is the limit; split it", ErrTooLarge, MaxPlanes)
)

// AdviseStack adds to a warning that reading the file as a stack would lose nothing.
func AdviseStack(warning string) string { return warning + "; " + ErrStack.Error() }

// A Stack is a file that is read with all its planes. If it has one page, the
// planes are that page's channels, of which there may be any number. Otherwise
// each page is a picture that gives one plane.
type Stack struct {
	Pages int
	// Page describes a page. Pages are decoded in order, and each once.
	Page func(i int) (*File, error)
}

// OnePage returns the stack of the channels of f.
func OnePage(f *File) Stack {
	return Stack{Pages: 1, Page: func(int) (*File, error) { return f, nil }}
}
