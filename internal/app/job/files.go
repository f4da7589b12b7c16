package job

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/raster"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
)

// SamplePrefix starts an input that names an embedded sample, not a file.
const SamplePrefix = "sample:"

// SampleName returns "camera" for "sample:camera".
func SampleName(input string) (name string, ok bool) { return strings.CutPrefix(input, SamplePrefix) }

const planesHint = " with --planes bands or --planes frames"

// ReadImage reads an image file or a sample.
func ReadImage(input string, opts imgio.ReadOptions) (*imgio.Image, error) {
	name, ok := SampleName(input)
	if !ok {
		if warn := opts.Warn; warn != nil {
			opts.Warn = func(text string) {
				if strings.HasSuffix(text, imgio.ErrStack.Error()) {
					text += planesHint
				}
				warn(text)
			}
		}
		img, err := imgio.ReadFile(input, opts)
		if errors.Is(err, imgio.ErrStack) {
			err = fmt.Errorf("%w%s", err, planesHint)
		}
		if errors.Is(err, imgio.ErrNotImage) && strings.EqualFold(filepath.Ext(input), ".npz") {
			err = fmt.Errorf("%w; for a measurement file, use 'parnes recover'", err)
		}
		return img, namingLimit(err)
	}
	img, err := samples.Load(name)
	if err == nil && opts.MaxPixels > 0 && img.Width*img.Height > opts.MaxPixels {
		return nil, fmt.Errorf("%s: %w: %d×%d pixels, and --max-pixels is %d",
			input, imgio.ErrTooLarge, img.Width, img.Height, opts.MaxPixels)
	}
	if err == nil && opts.Planes.IsStack() && opts.Planes.Check(img.Channels) == nil {
		img.Planes = opts.Planes
	}
	return img, err
}

// ReadMeasurements reads a measurement file.
func ReadMeasurements(input string, maxPixels int) (*measure.Measurements, error) {
	if _, ok := SampleName(input); ok {
		return nil, fmt.Errorf("%s is an image, not a measurement file; make one with 'parnes measure'", input)
	}
	m, err := measure.ReadFile(input, measure.ReadOptions{MaxPixels: maxPixels, Compact: true})
	if errors.Is(err, measure.ErrDamaged) && Shape(Spec{Kind: Run}, input).Width > 0 {
		err = fmt.Errorf("%s is an image, not a measurement file; make one with 'parnes measure', "+
			"or with 'parnes import' if it holds an instrument's readings", input)
	} else if errors.Is(err, measure.ErrDamaged) && holdsArrays(input) {
		err = fmt.Errorf("%s is not a measurement file; if it holds an instrument's readings, "+
			"make one with 'parnes import'", input)
	}
	return m, namingLimit(err)
}

// holdsArrays reports whether a file is named as, or is, something that import reads.
func holdsArrays(input string) bool {
	if !strings.EqualFold(filepath.Ext(input), ".npz") {
		return true
	}
	archive, err := zip.OpenReader(input)
	if err != nil {
		return false
	}
	defer func() { _ = archive.Close() }()
	return !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasPrefix(f.Name, "meta.json") })
}

// namingLimit adds the flag that lifts the library's limit on sizes.
func namingLimit(err error) error {
	if errors.Is(err, imgio.ErrTooLarge) && !errors.Is(err, raster.ErrTooManyPlanes) {
		return fmt.Errorf("%w; raise --max-pixels to allow it", err)
	}
	return err
}

// Shape describes the image that a job would find in an input, without
// reading its samples. It is zero for a bad input, whose job will say why, and
// for a pipe, which can be read only once.
func Shape(spec Spec, input string) imgio.Config {
	if name, ok := SampleName(input); name == "video" && ok {
		return imgio.Config{Width: 256, Height: 256, Channels: 16, Depth: imgio.Uint8, Planes: imgio.Frames}
	} else if ok {
		// The other samples are all about this small, and decoding one costs more
		// than its true size is worth.
		return imgio.Config{Width: 512, Height: 512, Channels: 1, Depth: imgio.Uint8}
	}
	if info, err := os.Stat(input); err != nil || !info.Mode().IsRegular() {
		return imgio.Config{}
	}
	if spec.Kind != Recover {
		if config, err := imgio.ReadConfigWith(input, imgio.ReadOptions{Planes: spec.Planes}); err == nil {
			return config
		}
	} else if h, err := measure.ReadHeader(input); err == nil {
		return imgio.Config{Width: h.Width, Height: h.Height, Channels: h.Channels, Depth: h.Depth, Planes: h.Planes}
	}
	return imgio.Config{}
}

func (w *work) readImage(role Role, planes imgio.Planes) (*imgio.Image, error) {
	warn := w.warn
	if role != Input {
		warn = func(text string) { w.warn("the " + string(role) + ": " + text) }
	}
	return ReadImage(w.Inputs[role], imgio.ReadOptions{MaxPixels: w.MaxPixels, Warn: warn, Planes: planes})
}

func (w *work) writeImage(role Role, img *imgio.Image) error {
	if w.Outputs[role] == CFL {
		return w.writeCFL(img)
	}
	return w.Write(role, func(file io.Writer) error {
		return imgio.Encode(file, img, w.Outputs[role], imgio.WriteOptions{Warn: w.warn, Jobs: w.cores})
	})
}
