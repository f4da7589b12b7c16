package job

import (
	"cmp"
	"context"
	"io"
	"math"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/measure"
)

func (w *work) measure(ctx context.Context) error {
	_, m, err := w.sense(ctx)
	if err != nil {
		return err
	}
	w.describe(m)
	w.enter("writing")
	return w.Write(Output, func(file io.Writer) error { return measure.Write(file, m) })
}

func (w *work) run(ctx context.Context) error {
	original, m, err := w.sense(ctx)
	if err != nil {
		return err
	}
	return w.reconstruct(ctx, m, original)
}

// sense reads the input image and measures it.
func (w *work) sense(ctx context.Context) (*imgio.Image, *measure.Measurements, error) {
	var img *imgio.Image
	var opts measure.Options
	err := w.read(ctx, func() (err error) {
		if img, err = w.readImage(Input, w.Planes); err != nil {
			return err
		}
		if w.Grey {
			img = img.Grey()
		}
		release(len(img.Pix))
		opts, err = w.sensingFor(img)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	opts.Jobs = w.cores
	w.enter("measuring")
	m, err := Await(ctx, func() (*measure.Measurements, error) { return measure.Image(ctx, img, opts) })
	if err == nil && w.TargetPSNR != 0 {
		m, err = w.stopAtTarget(ctx, m)
	}
	return img, m, err
}

// describe starts the row.
func (w *work) describe(meas *measure.Measurements) {
	m, n := meas.Dims()
	ratio := float64(m) / float64(n)
	// The ratio asked for is reported where m is its rounding, so that the rows
	// of images of different sizes can be grouped by it.
	asked := cmp.Or(w.Sensing.Ratio, measure.DefaultRatio)
	if (w.Kind != Recover || w.Sensing.Ratio > 0) && max(1, math.Round(asked*float64(n))) == float64(m) {
		ratio = asked
	}
	w.Row.Sampling = &Sampling{
		Width: meas.Width, Height: meas.Height, Channels: meas.Channels, Planes: meas.Planes, M: m, N: n,
		Ratio: ratio, Sensing: string(meas.Sensing), Status: string(status.Done),
	}
}
