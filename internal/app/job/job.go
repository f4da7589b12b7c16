// Package job does the work on one image: from input files and settings to
// output files and a row of results. It does not know whether it runs for one
// file, a folder, a sweep or another machine.
package job

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

// A Kind is what a job does.
type Kind string

// The kinds, named as their commands.
const (
	Run     Kind = "run"
	Measure Kind = "measure"
	Recover Kind = "recover"
)

// A Role is the part that a file plays in a job.
type Role string

// The inputs.
const (
	Input     Role = "input" // an image, or measurements for Recover
	Reference Role = "reference"
)

// The outputs.
const (
	Output     Role = "output" // an image, or measurements for Measure
	SideBySide Role = "side-by-side"
	// The thumbnails of a Run job are for a sweep's report.
	Thumbnail         Role = "thumbnail"
	OriginalThumbnail Role = "original-thumbnail"
)

// NPZ is the format of a Measure job's Output.
const NPZ imgio.Format = "npz"

// A Spec is a job's settings. It holds no path and survives JSON unchanged.
// Equal specs on equal inputs give equal outputs.
type Spec struct {
	Kind      Kind                  `json:"kind"`
	Outputs   map[Role]imgio.Format `json:"outputs"`
	MaxPixels int                   `json:"max_pixels"`
	Grey      bool                  `json:"grey"`
	// Sensing says how to measure. In a Recover job, a Ratio other than 0 thins the
	// file's readings to that ratio.
	Sensing  measure.Options `json:"sensing"`
	Patterns Patterns        `json:"patterns"`
	Recovery recover.Options `json:"recovery"`
	// Planes says what the input image's further axis or pages hold.
	Planes imgio.Planes `json:"planes,omitempty"`
	// Complex keeps the phase of a complex image in the Output.
	Complex bool `json:"complex,omitempty"`
	// Peak, if not 0, is the range of values that the scores refer to.
	Peak float64 `json:"peak,omitempty"`
	// TargetPSNR, if not 0, ends an adaptive scan once the estimate for Recovery reaches it.
	TargetPSNR float64 `json:"target_psnr,omitempty"`
}

// A Job is a Spec with its files.
type Job struct {
	Spec
	// Inputs holds the paths of files, or the names of samples (see SampleName).
	Inputs map[Role]string
	// Write stores an output whole or not at all. It is called once for each
	// of Spec.Outputs, after all else has succeeded.
	Write func(role Role, content func(io.Writer) error) error
	// Progress, if not nil, is told what share of the work is done.
	Progress func(fraction float64)
	// Stage, if not nil, is told the name of the work in hand, such as "reading".
	Stage func(name string)
	// Pending is the number of unfinished jobs that share the machine, this one
	// included, or 0 if unknown. When they are few, each can have several cores.
	Pending int
	// Alone makes the job wait until it has the machine to itself.
	Alone bool
	// Start, if not nil, is called when the wait for room is over. Its error ends
	// the job.
	Start func() error
}

// A Result is what a job reports. It survives JSON unchanged. The row's Input
// and Output are left to the caller, who knows the user's names for them.
type Result struct {
	Row      Row      `json:"row"`
	Warnings []string `json:"warnings,omitempty"`
}

// An Executor does jobs, here or elsewhere.
type Executor interface {
	// Execute waits for room, does the job and returns when its outputs are
	// written. It is called from Slots goroutines at once. An error fails this
	// job alone, unless it is a FatalError or ctx has ended.
	Execute(ctx context.Context, j Job) (Result, error)
	// Slots returns how many jobs are worth keeping in flight. It may grow.
	Slots() int
}

// A FatalError is a failure that every further job would meet too.
type FatalError struct{ Err error }

func (e FatalError) Error() string { return e.Err.Error() }

func (e FatalError) Unwrap() error { return e.Err }

// work is a job in progress.
type work struct {
	Job
	Result
	cores int
	begun time.Time
}

// do runs a job on the given number of cores. A panic becomes an error, so that
// one file cannot end a batch.
func do(ctx context.Context, j Job, cores int) (_ Result, err error) {
	defer contain(&err)
	w := &work{Job: j, cores: cores, begun: time.Now()}
	switch j.Kind {
	case Run:
		err = w.run(ctx)
	case Measure:
		err = w.measure(ctx)
	case Recover:
		err = w.recover(ctx)
	default:
		err = fmt.Errorf("unknown kind of job %q", j.Kind)
	}
	if err != nil {
		return Result{}, err
	}
	w.Row.Seconds = float64(time.Since(w.begun).Microseconds()) / 1e6
	return w.Result, nil
}

func (w *work) warn(text string) { w.Warnings = append(w.Warnings, text) }

// readingGrace is how far reading may overrun the time limit. A short limit is meant
// for the solver, and should still give a picture.
const readingGrace = 5 * time.Second

// read runs the stage that reads the inputs, within the time limit.
func (w *work) read(ctx context.Context, inputs func() error) error {
	w.enter("reading")
	if limit := w.Recovery.Timeout; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, max(limit, limit+readingGrace),
			fmt.Errorf("the time limit of %v ran out while the files were being read; raise --timeout", limit))
		defer cancel()
	}
	_, err := Await(ctx, func() (struct{}, error) { return struct{}{}, inputs() })
	return err
}

func (w *work) enter(stage string) {
	if w.Stage != nil {
		w.Stage(stage)
	}
}

func (w *work) wants(output Role) bool {
	_, ok := w.Outputs[output]
	return ok
}
