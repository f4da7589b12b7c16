package rigfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/sensing/compact"
)

// loadPictures reads a pattern from each page of an image file, or of those in a folder.
func (l *loader) loadPictures(ctx context.Context, isFolder bool) error {
	paths := []string{l.Matrix}
	if isFolder {
		var err error
		if paths, err = picturesIn(l.Matrix); err != nil {
			return err
		}
	}
	shelf := patternShelf{loader: l, files: len(paths)}
	for _, path := range paths {
		err := imgio.ReadPages(path, imgio.ReadOptions{}, func(img *imgio.Image) error {
			return cmp.Or(ctx.Err(), shelf.add(img, path))
		})
		if errors.Is(err, instrument.ErrNoSize) {
			return instrument.ErrNoSize
		} else if err != nil {
			return err
		}
	}
	a := shelf.rows.Matrix()
	if !shelf.first.Depth.IsFloat() { // masks that are stored as 0 and 1 in eight bits get a peak of 1 too
		a = a.PeakOne()
	}
	l.rig.Patterns.CompactMatrix = a
	return nil
}

func (l *loader) patternSize() (width, height int) {
	return cmp.Or(l.rig.Patterns.Block, l.rig.Width), cmp.Or(l.rig.Patterns.Block, l.rig.Height)
}

// A patternShelf collects the patterns of so many files.
type patternShelf struct {
	*loader
	files     int
	first     *imgio.Image
	firstPath string
	rows      *compact.Builder
}

// start takes the size from the first image, unless it is given.
func (s *patternShelf) start(img *imgio.Image, path string) error {
	if s.rig.Width == 0 && s.rig.Patterns.Block > 0 {
		return instrument.ErrNoSize
	} else if s.rig.Width == 0 {
		s.rig.Width, s.rig.Height = img.Width, img.Height
	}
	width, height := s.patternSize()
	if img.Width%width != 0 || img.Height%height != 0 {
		return fmt.Errorf("the patterns are %d×%d, which is not %d×%d or a whole multiple of it; leave out --size",
			img.Width, img.Height, width, height)
	}
	config, err := imgio.ReadConfigWith(path, imgio.ReadOptions{Planes: imgio.Frames})
	if err != nil {
		return err
	}
	expected := min(max(s.files, config.Channels), maxEntries/(width*height))
	s.first, s.firstPath, s.rows = img, path, compact.NewBuilder(expected, width*height)
	return nil
}

// add appends each plane of an image. One that was enlarged for the projector is averaged down.
func (s *patternShelf) add(img *imgio.Image, path string) error {
	if s.first == nil {
		if err := s.start(img, path); err != nil {
			return err
		}
	}
	if img.Width != s.first.Width || img.Height != s.first.Height {
		return fmt.Errorf("it is %d×%d, but %s is %d×%d; the folder must hold only the patterns",
			img.Width, img.Height, s.firstPath, s.first.Width, s.first.Height)
	}
	width, height := s.patternSize()
	if max(s.files, s.rows.Rows()+img.Channels) > maxEntries/(width*height) {
		return fmt.Errorf("the patterns have more than the %d values allowed; give the --size of their cells", maxEntries)
	}
	across, down := img.Width/width, img.Height/height
	cell := float64(across * down)
	if !img.Depth.IsFloat() && !s.first.Depth.IsFloat() { // black and white patterns have 8 bits, and others 16
		cell *= img.Peak / s.first.Peak
	}
	pattern := make([]float64, width*height)
	for c := range img.Channels {
		clear(pattern)
		for y, line := range slices.Collect(slices.Chunk(img.Plane(c), img.Width)) {
			for x, v := range line {
				pattern[y/down*width+x/across] += v
			}
		}
		for i := range pattern {
			pattern[i] /= cell
		}
		s.rows.Add(pattern)
	}
	return nil
}

var digits = regexp.MustCompile(`\d+`)

// picturesIn lists a folder's images in the order of their names, with 2 before 10.
func picturesIn(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var paths []string
	keys := map[string]string{}
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && imgio.HasImageExtension(name) && !strings.HasPrefix(name, ".") {
			path := filepath.Join(dir, name)
			paths = append(paths, path)
			keys[path] = digits.ReplaceAllStringFunc(strings.ToLower(name), func(number string) string {
				return strings.Repeat("0", max(0, 20-len(number))) + number
			})
		}
	}
	if paths == nil {
		return nil, fmt.Errorf("%s holds no images; give a folder with an image for each pattern, or a file of them", dir)
	}
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(keys[a], keys[b]) })
	return paths, nil
}

// ReadPicture reads an image file as an array of height × width, and × planes if it has several.
func ReadPicture(path string, opts imgio.ReadOptions) (*instrument.Array, error) {
	img, err := imgio.ReadFile(path, opts)
	if err != nil {
		return nil, err
	}
	a := &instrument.Array{Shape: []int{img.Height, img.Width, img.Channels}, Data: make([]float64, len(img.Pix))}
	for c := range img.Channels {
		for i, v := range img.Plane(c) {
			a.Data[i*img.Channels+c] = v
		}
	}
	return a, nil
}
