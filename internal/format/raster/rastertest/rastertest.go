// Package rastertest checks the readers of image formats.
package rastertest

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// An Opener reads the header of one format.
type Opener func(*io.SectionReader) (*raster.File, error)

// A Case is a file, and either its colour samples as stored or words of its error.
type Case struct {
	Name, Data string
	Want       []float64
	Error      string
}

// decode returns no pixels, and no error, for an empty or large image.
func (open Opener) decode(data string) (*raster.File, *raster.Pixels, error) {
	f, err := open(io.NewSectionReader(strings.NewReader(data), 0, int64(len(data))))
	if err != nil || f.Width <= 0 || f.Height <= 0 || f.Width > 4096/f.Height {
		return nil, nil, err
	}
	pixels, err := f.Decode()
	return f, pixels, err
}

// Run checks each case.
func Run(t *testing.T, open Opener, cases []Case) {
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			_, pixels, err := open.decode(c.Data)
			if c.Error != "" {
				if err == nil || !strings.Contains(err.Error(), c.Error) {
					t.Errorf("got error %v, want %q", err, c.Error)
				}
			} else if err != nil || pixels == nil || !slices.Equal(pixels.Colour, c.Want) {
				t.Errorf("got %v, %v, want %v", pixels, err, c.Want)
			}
		})
	}
}

// Fuzz looks, starting from the cases, for a file that causes a panic or whose
// pixels do not match its header.
func Fuzz(f *testing.F, open Opener, cases []Case) {
	for _, c := range cases {
		f.Add(c.Data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		file, pixels, err := open.decode(data)
		if err == nil && pixels != nil && len(pixels.Colour) != file.Width*file.Height*file.Channels {
			t.Errorf("%d samples for %d×%d×%d", len(pixels.Colour), file.Width, file.Height, file.Channels)
		}
	})
}
