package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/rigfile"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// An adaptive scan alternates between patterns, which reads the scan's file and writes the
// next round, and import, which adds that round's readings to the file.

func adaptiveKinds() []measure.Sensing {
	return sensing.Names[measure.Sensing](func(kind *sensing.Kind) bool { return kind.Adapts })
}

// readScan returns the rounds so far, or nil if there is no such file yet.
func readScan(path string, maxPixels int) (*measure.Measurements, error) {
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return nil, nil //nolint:nilnil // a scan that has not begun
	}
	m, err := job.ReadMeasurements(path, maxPixels)
	if err == nil && !sensing.Lookup(m.Sensing).Adapts {
		err = fmt.Errorf("%s holds %s sensing, which has no rounds; choose another name for the scan", path, m.Sensing)
	}
	return m, err
}

// resume takes the scan so far, and from it the flags that are not given.
func (f *exportFlags) resume(cmd *cobra.Command) (err error) {
	r := &f.rig
	if r.Earlier, err = readScan(f.scan, f.maxPixels); err != nil {
		return err
	}
	switch {
	case r.Earlier == nil && (r.Width == 0 || r.Patterns.Sensing == ""):
		return usagef("there is no %s yet; to begin that scan, give --size and --sensing adaptive", f.scan)
	case r.Earlier == nil, r.Width != 0 && r.Patterns.Sensing != "": // the command of the first round
		return nil
	case !cmd.Flags().Changed("ratio") || !cmd.Flags().Changed("encoding"):
		return usagef("%s does not record where the scan should end or how patterns are shown; "+
			"give --ratio and --encoding, or repeat the command of the first round", f.scan)
	case r.Width == 0:
		r.Width, r.Height = r.Earlier.Width, r.Earlier.Height
	}
	r.Patterns.Sensing = cmp.Or(r.Patterns.Sensing, r.Earlier.Sensing)
	return nil
}

// endScan empties the folder of the last round, which tells a loop to stop.
func (a *app) endScan(f *exportFlags) error {
	if err := rigfile.RemoveRound(f.output); err != nil {
		return err
	}
	r := f.rig
	emit(a, exported{
		Output: f.output, Width: r.Width, Height: r.Height, Sensing: r.Patterns.Sensing, Encoding: r.Encoding,
		Complete: true,
	})
	m, n := r.Earlier.Dims()
	a.fieldf("patterns", "none: the scan is complete, with %s readings", spellCount(m, n, 1))
	a.fieldf("next", "parnes recover %s -o picture.png", f.scan)
	return nil
}

func roundImport(bench *benchFlags) importFamily {
	return importFamily{
		kinds: adaptiveKinds(),
		flags: []string{"encoding", "rows", "dark", "planes", "monitor"},
		load: func(ctx context.Context, q *importRequest) error {
			if err := q.loadRound(ctx); err != nil {
				return err
			}
			return bench.loadMonitor(q)
		},
		describe: func(a *app, r instrument.Rig) { a.fieldf("encoding", "%s", r.Encoding) },
	}
}

// loadRound reads the round's list and the output, which must hold just the rounds before it.
func (q *importRequest) loadRound(ctx context.Context) (err error) {
	list := q.patterns.files.Rows
	label, ok, _ := rigfile.ReadLabel(list)
	if !ok {
		return usagef("--sensing %s needs --rows, the %s that 'parnes patterns' wrote with this round",
			q.rig.Patterns.Sensing, rigfile.ListName)
	}
	if q.rig, err = (rigfile.Files{Rows: list}).LoadRig(ctx, q.rig, nil, q.warn); err != nil {
		return err
	}
	r := &q.rig
	r.Patterns.Block, r.Patterns.Seed = label.Block, label.Seed
	if r.Earlier, err = readScan(q.output, q.maxPixels); err != nil {
		return err
	}
	have := 0
	if r.Earlier != nil {
		have, _ = r.Earlier.Dims()
	}
	switch {
	case have == label.After:
		return nil
	case have == 0:
		return fmt.Errorf("%s follows %d readings, but there is no %s; give -o the file of the earlier rounds",
			list, label.After, q.output)
	case label.After == 0:
		return fmt.Errorf("%s is a first round, but %s already holds %d readings; give that file to "+
			"'parnes patterns' for the next round, or remove it to start again", list, q.output, have)
	}
	return fmt.Errorf("%s follows %d readings, but %s holds %d; give that file to 'parnes patterns' for its next round",
		list, label.After, q.output, have)
}
