package job

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/kernel/status"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

// solveShare is the part of a job's progress that the solver accounts for.
const solveShare = 0.9

func (w *work) recover(ctx context.Context) error {
	var m *measure.Measurements
	var reference *imgio.Image
	err := w.read(ctx, func() (err error) {
		if m, err = ReadMeasurements(w.Inputs[Input], w.MaxPixels); err == nil && w.Sensing.Ratio > 0 {
			m, err = thin(m, w.Sensing.Ratio)
		}
		if _, ok := w.Inputs[Reference]; ok && err == nil {
			reference, err = w.readReference(m)
		}
		return err
	})
	if err != nil {
		return err
	}
	return w.reconstruct(ctx, m, reference)
}

// readReference reads the original, and fails before the solve if it cannot be
// the one that was measured.
func (w *work) readReference(m *measure.Measurements) (*imgio.Image, error) {
	if m.Planes == imgio.Complex {
		return w.readMagnitude(m)
	}
	reference, err := w.readImage(Reference, m.Planes)
	if err != nil {
		return nil, err
	}
	if m.Channels == 1 { // measured with --grey, if the reference has colour
		reference = reference.Grey()
	}
	if reference.Width != m.Width || reference.Height != m.Height || reference.Channels != m.Channels {
		return nil, fmt.Errorf("the reference %s is %s, but the measured image is %s", w.Inputs[Reference],
			Dimensions(reference.Width, reference.Height, reference.Channels, reference.Planes),
			Dimensions(m.Width, m.Height, m.Channels, m.Planes))
	}
	return reference, nil
}

// Dimensions spells an image's size: "640×480 colour".
func Dimensions(width, height, channels int, planes imgio.Planes) string {
	switch {
	case planes == imgio.Complex:
		return fmt.Sprintf("%d×%d complex", width, height)
	case planes.IsStack():
		return fmt.Sprintf("%d×%d, %s", width, height, english.Plural(channels, strings.TrimSuffix(string(planes), "s"), ""))
	case channels == 1:
		return fmt.Sprintf("%d×%d grey", width, height)
	}
	return fmt.Sprintf("%d×%d colour", width, height)
}

// reconstruct recovers, scores against the reference if there is one, and writes.
func (w *work) reconstruct(ctx context.Context, m *measure.Measurements, reference *imgio.Image) error {
	w.describe(m)
	restore := func() {}
	if reference != nil && len(reference.Pix) > largeImage {
		team := par.New(w.cores)
		defer team.Close()
		restore = stash(reference, team)
	}
	p := pictures{reference: reference}
	var err error
	if p.recovered, err = w.solve(ctx, m); err != nil {
		return err
	}
	if reference != nil || w.wants(SideBySide) {
		if p.linear, err = w.invert(ctx, m, p.recovered); err != nil {
			return err
		}
	}
	restore()
	return w.finish(ctx, &p)
}

func (w *work) solve(ctx context.Context, m *measure.Measurements) (*imgio.Image, error) {
	opts := w.Recovery
	opts.Jobs = w.cores
	if opts.Timeout > 0 { // reading and measuring have had their part
		opts.Timeout = max(opts.Timeout-time.Since(w.begun), time.Nanosecond)
	}
	opts.Progress = func(p recover.Progress) {
		if w.enter(p.Stage); w.Progress != nil {
			w.Progress(solveShare * p.Fraction)
		}
	}
	result, err := recoverImage(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	w.Row.Status = string(result.Status)
	w.Row.Solution = &Solution{
		Method: string(opts.Method), Residual: Number(result.Residual), Sigma: Number(result.Sigma),
		Gap: Number(result.Gap), Products: result.Products,
	}
	if result.NoiseEstimated {
		w.Row.EstimatedNoise = new(Number(result.Noise))
	}
	if opts.Estimate {
		w.Row.Estimate = w.estimateOf(result)
		if result.Estimate != nil && w.Peak == 0 && w.Kind == Recover && w.Inputs[Reference] == "" {
			w.Warnings = append(w.Warnings, PeakWarnings(result.Image)...)
		}
	}
	if text, ok := statusWarnings[status.Status(result.Status)]; ok {
		w.warn(text)
	}
	for _, text := range result.Warnings() {
		w.warn(text)
	}
	return result.Image, nil
}

var statusWarnings = map[status.Status]string{
	status.IterationLimit: "the iteration limit cut the recovery short; raise --max-iter for a better result",
	status.TimeLimit:      "the time limit cut the recovery short; raise --timeout for a better result",
	status.Stalled:        "the solver stalled short of its tolerance; a larger --tol or --sigma can be met",
	status.Infeasible: "no image fits the measurements as closely as sigma demands; " +
		"raise --sigma, or give --sigma auto",
}

// invert returns the plain linear inversion, which may be the recovery itself.
func (w *work) invert(ctx context.Context, m *measure.Measurements, recovered *imgio.Image) (*imgio.Image, error) {
	if w.Recovery.Method == recover.Linear {
		return recovered, nil
	}
	w.enter("linear inversion")
	result, err := recoverImage(ctx, m, recover.Options{Method: recover.Linear, Jobs: w.cores})
	if err != nil {
		return nil, err
	}
	return result.Image, nil
}

// recoverImage returns a result that is clipped and rounded, and leaves no large
// garbage before or behind it.
func recoverImage(ctx context.Context, m *measure.Measurements, opts recover.Options) (*recover.Result, error) {
	release(max(m.Width*m.Height*m.Channels, len(m.Y)*len(m.Y[0])))
	result, err := Await(ctx, func() (*recover.Result, error) { return recover.Image(ctx, m, opts) })
	if err != nil {
		return nil, err
	}
	if result.Image.Planes != imgio.Complex || result.Image.Depth.IsFloat() { // an integer range is the magnitude's
		result.Image.Quantise()
	}
	release(len(result.Image.Pix))
	return result, nil
}
