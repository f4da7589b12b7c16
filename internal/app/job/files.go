package job

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/samples"
)

// SamplePrefix starts an input that names an embedded sample, not a file.
const SamplePrefix = "sample:"

// SampleName returns "camera" for "sample:camera".
func SampleName(input string) (name string, ok bool) { return strings.CutPrefix(input, SamplePrefix) }

// ReadImage reads an image file or a sample.
func ReadImage(input string, opts imgio.ReadOptions) (*imgio.Image, error) {
	name, ok := SampleName(input)
	if !ok {
		img, err := imgio.ReadFile(input, opts)
		if errors.Is(err, imgio.ErrNotImage) && strings.EqualFold(filepath.Ext(input), ".npz") {
			err = fmt.Errorf("%w; for a measurement file, use 'parnes recover'", err)
		}
		return img, namingLimit(err)
	}
	img, err := samples.Load(name)
	if err == nil && opts.MaxPixels > 0 && img.Width*img.Height > opts.MaxPixels {
		return nil, fmt.Errorf("%s: %w: %d×%d pixels, and --max-pixels is %d", input, imgio.ErrTooLarge, img.Width, img.Height, opts.MaxPixels)
	}
	return img, err
}

// ReadMeasurements reads a measurement file.
func ReadMeasurements(input string, maxPixels int) (*measure.Measurements, error) {
	if _, ok := SampleName(input); ok {
		return nil, fmt.Errorf("%s is an image, not a measurement file; make one with 'parnes measure'", input)
	}
	m, err := measure.ReadFile(input, measure.ReadOptions{MaxPixels: maxPixels})
	if errors.Is(err, measure.ErrDamaged) && Shape(Run, input).Width > 0 {
		err = fmt.Errorf("%s is an image, not a measurement file; make one with 'parnes measure'", input)
	}
	return m, namingLimit(err)
}

// namingLimit adds the flag that lifts the library's limit on sizes.
func namingLimit(err error) error {
	if errors.Is(err, imgio.ErrTooLarge) {
		return fmt.Errorf("%w; raise --max-pixels to allow it", err)
	}
	return err
}

// Shape describes the image that a kind of job would find in an input, without
// reading its samples. It is zero for a bad input, whose job will say why, and
// for a pipe, which can be read only once.
func Shape(kind Kind, input string) imgio.Config {
	if _, ok := SampleName(input); ok {
		// Samples are all about this small, and decoding one costs more than
		// its true size is worth.
		return imgio.Config{Width: 512, Height: 512, Channels: 1, Depth: imgio.Uint8}
	}
	if info, err := os.Stat(input); err != nil || !info.Mode().IsRegular() {
		return imgio.Config{}
	}
	if kind != Recover {
		if config, err := imgio.ReadConfig(input); err == nil {
			return config
		}
	} else if h, err := measure.ReadHeader(input); err == nil {
		return imgio.Config{Width: h.Width, Height: h.Height, Channels: h.Channels, Depth: h.Depth}
	}
	return imgio.Config{}
}

func (w *work) readImage(role Role) (*imgio.Image, error) {
	warn := w.warn
	if role != Input {
		warn = func(text string) { w.warn("the " + string(role) + ": " + text) }
	}
	return ReadImage(w.Inputs[role], imgio.ReadOptions{MaxPixels: w.MaxPixels, Warn: warn})
}

func (w *work) writeImage(role Role, img *imgio.Image) error {
	return w.Write(role, func(file io.Writer) error {
		return imgio.Encode(file, img, w.Outputs[role], imgio.WriteOptions{Warn: w.warn, Jobs: w.cores})
	})
}
