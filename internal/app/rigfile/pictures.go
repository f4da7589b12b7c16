package rigfile

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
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
	var entries []float64
	var first *imgio.Image
	for _, path := range paths {
		if err := ctx.Err(); err != nil {
			return err
		}
		img, err := imgio.ReadFile(path, imgio.ReadOptions{Planes: imgio.Frames})
		if err != nil {
			return err
		}
		if first == nil {
			if first = img; l.rig.Width == 0 && l.rig.Patterns.Block > 0 {
				return instrument.ErrNoSize
			} else if l.rig.Width == 0 {
				l.rig.Width, l.rig.Height = img.Width, img.Height
			}
		}
		if img.Width != first.Width || img.Height != first.Height {
			return fmt.Errorf("%s is %d×%d, but %s is %d×%d; the folder must hold only the patterns",
				path, img.Width, img.Height, paths[0], first.Width, first.Height)
		}
		if entries, err = l.appendPatterns(entries, img, len(paths)); err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
	}
	// Masks that are stored as 0 and 1 in eight bits get a peak of 1 too.
	if peak := floats.Max(entries); peak > 0 && !first.Depth.IsFloat() {
		floats.Scale(1/peak, entries)
	}
	width, height := l.patternSize()
	l.rig.Patterns.Matrix = mat.NewDense(len(entries)/(width*height), width*height, entries)
	return nil
}

func (l *loader) patternSize() (width, height int) {
	return cmp.Or(l.rig.Patterns.Block, l.rig.Width), cmp.Or(l.rig.Patterns.Block, l.rig.Height)
}

// appendPatterns appends each page of one of so many files. A page that was enlarged for
// the projector is averaged down.
func (l *loader) appendPatterns(entries []float64, img *imgio.Image, files int) ([]float64, error) {
	width, height := l.patternSize()
	if img.Width%width != 0 || img.Height%height != 0 {
		return nil, fmt.Errorf("the patterns are %d×%d, which is not %d×%d or a whole multiple of it; leave out --size",
			img.Width, img.Height, width, height)
	}
	if max(files, len(entries)/(width*height)+img.Channels) > arrayfile.DefaultMaxValues/(width*height) {
		return nil, fmt.Errorf("the patterns have more than the %d values allowed; give the --size of their cells",
			arrayfile.DefaultMaxValues)
	}
	if entries == nil {
		entries = make([]float64, 0, max(files, img.Channels)*width*height)
	}
	across, down := img.Width/width, img.Height/height
	weight := 1 / float64(across*down)
	if !img.Depth.IsFloat() {
		weight /= img.Peak
	}
	for c := range img.Channels {
		entries = append(entries, make([]float64, width*height)...)
		pattern := entries[len(entries)-width*height:]
		for i, v := range img.Plane(c) {
			pattern[i/img.Width/down*width+i%img.Width/across] += v * weight
		}
	}
	return entries, nil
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
