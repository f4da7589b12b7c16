package imgio

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/raster"
)

// A source is an opened file, whose pixels have not been decoded.
type source struct {
	raster.Stack
	first  *raster.File
	config Config
}

// openSource describes src as one picture, or as a stack of the given planes.
func openSource(src *io.SectionReader, r reader, planes Planes) (source, error) {
	if planes == "" || planes == RGB {
		f, err := r.picture(src)
		switch {
		case err == nil && (planes == "" || f.Channels == 3):
			return newSource(raster.OnePage(f), planes)
		case err != nil && (planes == "" || !errors.Is(err, ErrStack)):
			return source{}, err
		}
	}
	stack, err := r.openStack(src, planes)
	if err != nil {
		return source{}, err
	}
	return newSource(stack, planes)
}

func newSource(stack raster.Stack, planes Planes) (source, error) {
	f, err := stack.Page(0)
	if err != nil {
		return source{}, err
	}
	if f.Width <= 0 || f.Height <= 0 || f.Channels <= 0 {
		return source{}, raster.Damaged(fmt.Sprintf("its size is %d×%d×%d", f.Width, f.Height, f.Channels))
	}
	config := describe(f)
	if stack.Pages > 1 {
		config.Channels = stack.Pages
	}
	if config.Channels > raster.MaxPlanes {
		return source{}, raster.ErrTooManyPlanes
	}
	if err := planes.Check(config.Channels); err != nil {
		return source{}, fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	if planes.IsStack() {
		config.Planes = planes
	}
	return source{stack, f, config}, nil
}

// describe returns the shape of a page once it is upright.
func describe(f *raster.File) Config {
	config := Config{Width: f.Width, Height: f.Height, Channels: f.Channels, Depth: Depth(f.Depth)}
	if transposes(f.Orientation) {
		config.Width, config.Height = f.Height, f.Width
	}
	return config
}

// checkSize lets a stack have as many samples as the largest RGB picture.
func (s source) checkSize(maxPixels int) error {
	c := s.config
	if c.Width > maxPixels/c.Height {
		return fmt.Errorf("%w: %d×%d is over the limit of %d pixels", ErrTooLarge, c.Width, c.Height, maxPixels)
	}
	if c.Width*c.Height > 3*maxPixels/c.Channels {
		return fmt.Errorf("%w: %d planes of %d×%d are over the limit of %d pixels, which allows %d samples in all",
			ErrTooLarge, c.Channels, c.Width, c.Height, maxPixels, 3*maxPixels)
	}
	return nil
}

// decode returns the image, without its peak, and the warnings about it.
func (s source) decode() (*Image, []string, error) {
	if s.Pages > 1 {
		return s.joinPages()
	}
	img, warnings, err := decodePage(s.first)
	if err != nil {
		return nil, nil, err
	}
	if img.Planes = s.config.Planes; img.Planes == Frames && img.Channels == 3 && !s.first.Array {
		warnings = append(warnings, "the file is one colour picture; its red, green and blue are read as three frames")
	}
	return img, warnings, nil
}

// decodePage returns a page upright and laid over white.
func decodePage(f *raster.File) (*Image, []string, error) {
	pixels, err := f.Decode()
	if err != nil {
		return nil, nil, err
	}
	img := &Image{Width: f.Width, Height: f.Height, Channels: f.Channels, Depth: Depth(f.Depth), Pix: pixels.Colour}
	warnings := img.flatten(pixels)
	if f.Array && warnings != nil {
		warnings[0] = raster.AdviseStack(warnings[0])
	}
	img.orient(f.Orientation)
	return img, slices.Concat(f.Warnings, warnings), nil
}

// joinPages makes one plane of each page. Of the pages' own warnings it keeps
// those of the first page that has any, for the rest mostly repeat them.
func (s source) joinPages() (*Image, []string, error) {
	var img *Image
	var warnings []string
	coloured := false
	for i := range s.Pages {
		page, notes, err := s.decodeAlike(i)
		if err != nil {
			return nil, nil, fmt.Errorf("page %d of %d: %w", i+1, s.Pages, classify(err))
		}
		if i == 0 { // not before, so that a header alone allocates little
			img = NewStack(page.Width, page.Height, s.Pages, page.Depth, s.config.Planes)
		}
		grey := page.Grey().Pix
		copy(img.Plane(i), grey)
		coloured = coloured || page.Channels > 1 && !slices.Equal(page.Pix, slices.Repeat(grey, page.Channels))
		if warnings == nil {
			warnings = notes
		}
	}
	if coloured {
		warnings = append(warnings, "the pages or frames are in colour; each is read as its grey luma")
	}
	return img, warnings, nil
}

func (s source) eachPage(opts ReadOptions, visit func(*Image) error) error {
	for i := range s.Pages {
		page := s
		if s.Pages > 1 {
			f, err := s.pageAlike(i)
			if err != nil {
				return fmt.Errorf("page %d of %d: %w", i+1, s.Pages, classify(err))
			}
			page = source{raster.OnePage(f), f, describe(f)}
		}
		img, err := page.read(opts)
		if err != nil {
			return err
		}
		if s.Pages > 1 {
			img, opts.Warn = img.Grey(), nil // later pages mostly repeat the warnings
		}
		if err := visit(img); err != nil {
			return err
		}
	}
	return nil
}

// decodeAlike decodes a page if it has the size and depth of the first.
func (s source) decodeAlike(i int) (*Image, []string, error) {
	f, err := s.pageAlike(i)
	if err != nil {
		return nil, nil, err
	}
	return decodePage(f)
}

func (s source) pageAlike(i int) (*raster.File, error) {
	f, err := s.Page(i)
	if err != nil {
		return nil, err
	}
	if c, first := describe(f), s.config; c.Width != first.Width || c.Height != first.Height || c.Depth != first.Depth {
		return nil, fmt.Errorf("%w: it is %d×%d %s and the first is %d×%d %s; the planes of a stack must be alike",
			ErrUnsupported, c.Width, c.Height, c.Depth, first.Width, first.Height, first.Depth)
	}
	return f, nil
}
