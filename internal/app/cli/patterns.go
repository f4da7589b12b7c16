package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/rigfile"
	"github.com/parnes-cs/parnes/measure"
)

// exported is the JSON line of patterns.
type exported struct {
	Output   string              `json:"output"`
	Width    int                 `json:"width"`
	Height   int                 `json:"height"`
	Sensing  measure.Sensing     `json:"sensing"`
	Encoding instrument.Encoding `json:"encoding"`
	Patterns int                 `json:"patterns"`
	Images   int                 `json:"images"`
	Rows     string              `json:"rows"`
	// Complete says that an adaptive scan needs no more rounds.
	Complete bool `json:"complete,omitempty"`
}

// exportFlags are those of patterns.
type exportFlags struct {
	rigFlags
	output  string
	scan    string // the file of an adaptive scan
	timeout time.Duration
	memory  int64 // 0 means what is available
}

func (a *app) patternsCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "patterns [SCAN.npz] --size WxH --sensing KIND --ratio R -o DIR",
		Short: "Write the patterns for a projector or mirror array",
		Long: `Patterns writes numbered PNG images to show in the order of their names, and rows.csv,
the list that 'parnes import --rows' takes back. They are the patterns that 'parnes run'
simulates with the same flags.

White is +1 and black is the pattern's lowest value, −1 or 0. With --encoding pairs
each image is followed by its inverse. With three-step or four-step each frequency
of fourier has that many images, of one fringe at even steps of phase.

For snapshot the images are the masks of one exposure, 8 unless --ratio is another
fraction than 1/8, and 'parnes import --masks' takes the folder back.

Adaptive patterns come in rounds. Name the file to which 'parnes import' adds each
round's readings, and repeat both commands. Every round replaces the last in DIR, and
when the scan has reached its ratio, DIR is left with no rows.csv.`,
		Example: `  parnes patterns --size 64x64 --sensing walsh --ratio 25% --encoding pairs -o patterns/
  parnes import readings.csv --rows patterns/rows.csv -o scene.npz
  parnes patterns scan.npz --size 64x64 --sensing adaptive --ratio 10% --encoding pairs -o round/`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 && isMeasurementName(args[0]) {
				f.scan, args = args[0], args[1:]
			}
			return arguments()(cmd, args)
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := f.check(cmd); err != nil {
				return err
			}
			ctx, cancel := context.WithTimeout(cmd.Context(), cmp.Or(f.timeout, math.MaxInt64))
			defer cancel()
			err := a.writePatterns(ctx, &f)
			if errors.Is(err, instrument.ErrComplete) {
				return a.endScan(&f)
			}
			if errors.Is(err, context.DeadlineExceeded) {
				return fmt.Errorf("--timeout %v passed before all patterns were written, so %s has no %s",
					f.timeout, f.output, rigfile.ListName)
			}
			return err
		},
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the images and their list to `DIR`")
	f.register(cmd, slideKinds(),
		"`RATIO` of patterns to pixels, as 0.25 or 25% (default 0.25, or all of --rows or --matrix)")
	parsedFlag(cmd, &f.timeout, "timeout", parseTimeout, "give up after this `TIME`, such as 30s")
	parsedFlag(cmd, &f.memory, "memory", parseBytes,
		"keep the images in progress within this `SIZE`, such as 4GB (default what is available)")
	return cmd
}

// slideKinds returns the kinds whose patterns can be written.
func slideKinds() []measure.Sensing {
	return append(append(patternKinds(), measure.Snapshot), adaptiveKinds()...)
}

func (f *exportFlags) check(cmd *cobra.Command) error {
	if f.output == "" {
		return usagef("patterns needs -o, the folder to write")
	}
	if f.scan != "" {
		if err := f.resume(cmd); err != nil {
			return err
		}
	}
	if err := f.complete(cmd, slideKinds()); err != nil {
		return err
	}
	kind := f.rig.Patterns.Sensing
	if f.scan != "" && !slices.Contains(adaptiveKinds(), kind) {
		return usagef("%s sensing has no rounds, so its patterns need no %s; leave that out", kind, f.scan)
	}
	return f.patterns.check(cmd, []measure.Sensing{kind})
}

func (a *app) writePatterns(ctx context.Context, f *exportFlags) error {
	dir, list := f.output, filepath.Join(f.output, rigfile.ListName)
	for _, input := range f.inputs() {
		if input != "" && (sameFile(list, input) || sameFile(dir, input)) {
			return usagef("the output %s would overwrite the input %s; choose another folder", list, input)
		}
	}
	var export *rigfile.Export
	err := promptly(ctx, func() error {
		r, err := f.load(ctx, nil, func(text string) { a.warnf("%s", text) })
		if err == nil {
			local := a.localExecutor(f.memory)
			export, err = rigfile.NewExport(r, local.Slots(), local.Limit())
		}
		if errors.Is(err, instrument.ErrComplete) {
			return err
		}
		return withFlags(err)
	})
	if err != nil {
		return err
	}
	r, slides := export.Rig, export.Slides
	for _, note := range slides.Notes {
		a.notef("note: %s", note.Spell(flagOf))
	}
	if given := f.patterns.files.IndexBase; given != nil {
		export.IndexBase = *given
	}
	a.notef("writing %d images of %d×%d pixels", slides.Len(), r.Width, r.Height)
	update, done := a.progressBar()
	if begun := time.Now(); update != nil {
		export.Progress = func(written int) {
			share := float64(written) / float64(slides.Len())
			left := time.Duration(float64(time.Since(begun)) * (1 - share) / share)
			update(batch.Progress{Finished: written, Total: slides.Len(), Fraction: share, Left: left})
		}
	}
	err = promptly(ctx, func() error { return export.Write(ctx, dir) })
	if done(); err != nil {
		return err
	}
	emit(a, exported{dir, r.Width, r.Height, r.Patterns.Sensing, r.Encoding, slides.Patterns(), slides.Len(), list, false})
	a.fieldf("patterns", "%d of %s sensing, %s", slides.Patterns(), r.Patterns.Sensing, r.Encoding)
	if r.Earlier != nil {
		m, n := r.Earlier.Dims()
		a.fieldf("so far", "%s in %s", spellCount(m, n, 1), f.scan)
	}
	a.fieldf("images", "%s to %s", filepath.Join(dir, export.Name(0)), export.Name(slides.Len()-1))
	if r.Patterns.Sensing == measure.Snapshot {
		a.fieldf("folder", "%s, for parnes import --masks", dir)
	} else {
		a.fieldf("list", "%s, for parnes import --rows", list)
	}
	return nil
}

// promptly runs the work of a command that is about to exit. Once ctx ends, it waits only
// briefly for a step that cannot be interrupted, such as drawing one very large image.
func promptly(ctx context.Context, work func() error) error {
	result := make(chan error, 1)
	go func() { result <- work() }()
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-result:
		return err
	case <-time.After(500 * time.Millisecond):
		return ctx.Err()
	}
}
