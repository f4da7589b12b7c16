package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/report"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// maxTrials keeps a slip of the keyboard from planning for ever.
const maxTrials = 10000

var defaultRatios = []float64{0.02, 0.05, 0.1, 0.15, 0.25, 0.35, 0.5}

type sweepFlags struct {
	files    fileFlags
	sensing  sensingFlags
	recovery recoveryFlags
	ratios   []float64
	trials   int
	target   float64
}

func (a *app) sweepCommand() *cobra.Command {
	f := sweepFlags{trials: 1}
	cmd := &cobra.Command{
		Use:   "sweep IMAGE|FILE.npz|DIR... -o DIR",
		Short: "Find out which ratio and method are enough",
		Long: `Sweep runs every combination of image, ratio, method, sensing kind and trial, and
writes results.csv, charts and report.html. Keeping the lowest frequencies (lowpass
sensing, linear recovery) is always run too, as the yardstick to beat. With
--target-psnr, further runs between the ratios find where it is reached.

Given measurement files, it needs no original. It recovers from fewer and fewer of
their readings, and scores against what the first method recovers from all of them.

The same command run again skips what is finished, also after more ratios, methods
or images are added.`,
		Example: `  parnes sweep sample:camera -o report/
  parnes sweep photos/ --ratios 5%,10%,25% --methods parnes,tv --trials 3 -o report/
  parnes sweep photos/ --target-psnr 30 -o report/
  parnes sweep scan.npz --methods tv -o report/`,
		Args:              arguments("IMAGE|DIR..."),
		ValidArgsFunction: completeImages,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.sweep(cmd, args, f)
		},
	}
	f.files.registerOutput(cmd, "write the results and the report into `DIR`")
	listFlag(cmd, &f.ratios, "ratios", true, parseRatio,
		"try these `RATIOS`, with commas (default 2%,5%,10%,15%,25%,35%,50%, or shares of a file's own)")
	parsedFlag(cmd, &f.trials, "trials", parseCount, "repeat with `N` seeds, counting up from --seed (default 1)")
	parsedFlag(cmd, &f.target, "target-psnr", parsePositive, "search for the smallest ratio that reaches `DB` decibels")
	peakFlag(cmd, &f.files.peak)
	f.sensing.register(cmd, true)
	f.recovery.register(cmd, true)
	f.files.registerLimits(cmd)
	alias(cmd, "ratio", "ratios") // the flags of run work here too
	alias(cmd, "method", "methods")
	alias(cmd, "sensings", "sensing")
	return cmd
}

func (f *sweepFlags) grid(cmd *cobra.Command, c *console) (batch.Grid, error) {
	if f.files.output == "" {
		return batch.Grid{}, usagef("sweep needs -o, the folder for its report")
	}
	if f.trials > maxTrials {
		return batch.Grid{}, usagef("--trials %d: give at most %d", f.trials, maxTrials)
	}
	methods, err := f.recovery.settings(cmd, c)
	ratios := slices.Sorted(slices.Values(f.ratios))
	return batch.Grid{Methods: methods, Ratios: ratios, Trials: f.trials, TargetPSNR: f.target}, err
}

// planImages plans a sweep that simulates the measuring of images.
func (f *sweepFlags) planImages(cmd *cobra.Command, sources []batch.Source, grid batch.Grid) (*batch.Sweep, error) {
	if err := f.sensing.check(cmd); err != nil {
		return nil, err
	}
	common := f.files.settings(job.Run)
	if grid.Ratios == nil {
		grid.Ratios = defaultRatios
		if slices.Contains(f.sensing.kinds, measure.Snapshot) {
			grid.Ratios = f.snapshotRatios(job.Shape(f.sensing.apply(common, measure.Snapshot).Spec, sources[0].Path))
		}
	}
	if f.sensing.patterns.disperse > 0 && f.target > 0 {
		return nil, usagef("--target-psnr searches among ratios, but --disperse leaves only one")
	}
	grid.Yardstick = f.sensing.apply(common, measure.Lowpass)
	for _, kind := range f.sensing.kinds {
		settings := f.sensing.apply(common, kind)
		if err := checkShared(settings.Inputs, ""); err != nil {
			return nil, err
		}
		grid.Sensings = append(grid.Sensings, settings)
	}
	return batch.NewSweep(cmd.Context(), sources, grid, f.files.output)
}

// snapshotRatios returns the ratios that exposures of an image of that shape can have.
func (f *sweepFlags) snapshotRatios(shape imgio.Config) (ratios []float64) {
	if disperse := f.sensing.patterns.disperse; disperse > 0 && shape.Width > 0 {
		return []float64{min(sensing.DispersedRatio(shape.Width, shape.Channels, disperse), 1)}
	}
	most := min(max(shape.Channels, 2), 32)
	if f.sensing.patterns.files.Masks != "" {
		most = min(most, sensing.MasksFor(0))
	}
	for planes := 2; planes <= most; planes *= 2 {
		ratios = slices.Insert(ratios, 0, 1/float64(planes))
	}
	return ratios
}

// planFiles plans a sweep that thins the readings of measurement files.
func (f *sweepFlags) planFiles(cmd *cobra.Command, sources []batch.Source, grid batch.Grid) (*batch.Sweep, error) {
	for _, flag := range append(flagsOf(cmd, measuringFlags), cmd.Flag("trials")) {
		if flag.Changed {
			return nil, usagef("--%s is for simulating on images; a measurement file has its readings already", flag.Name)
		}
	}
	return batch.NewFileSweep(cmd.Context(), sources, f.files.settings(job.Recover), grid, f.files.output)
}

// sweepsFiles reports whether the arguments stand for measurement files and no images.
func sweepsFiles(ctx context.Context, args []string, output string) bool {
	isImage := func(s batch.Source) bool { return !batch.IsMeasurementFile(s.Path) }
	images, _ := batch.Find(ctx, job.Run, args, output) // an error means that there are none
	if slices.ContainsFunc(images.Sources, isImage) {
		return false
	}
	_, err := batch.Find(ctx, job.Recover, args, output)
	return err == nil
}

func (a *app) sweep(cmd *cobra.Command, args []string, f sweepFlags) error {
	grid, err := f.grid(cmd, &a.console)
	if err != nil {
		return err
	}
	if err := checkExists(args[0]); err != nil && len(args) == 1 {
		return a.failed(args[0], err)
	}
	kind, plan := job.Run, f.planImages
	if sweepsFiles(cmd.Context(), args, f.files.output) {
		kind, plan = job.Recover, f.planFiles
	}
	listing, err := a.list(cmd.Context(), kind, args, f.files.output)
	if err != nil {
		return err
	}
	sweep, err := plan(cmd, listing.Sources, grid)
	if err != nil {
		return a.failed(args[0], err)
	}
	for _, ratio := range sweep.Untried {
		a.warnf("%.4g%% is not tried, as it is no less than the readings that there are", 100*ratio)
	}
	return a.runSweep(cmd.Context(), sweep, f.files, listing.PassedOver)
}

func (a *app) runSweep(ctx context.Context, sweep *batch.Sweep, f fileFlags, passedOver int) error {
	dir := f.output
	t := a.newTally(spellCell)
	folder, err := t.openFolder(&sweep.Plan)
	if err != nil {
		return err
	}
	defer folder.Close() //nolint:errcheck // nothing is buffered
	work := batch.Batch{Tasks: sweep.Tasks, More: sweep.More, Folder: folder, Report: func(o batch.Outcome) {
		t.add(o)
		sweep.Add(o)
	}}
	if err := a.runBatch(ctx, f.executor, work); err != nil {
		return t.stopped(err, "runs")
	}
	summary := sweep.Summarise()
	if err := summary.WriteFiles(ctx, folder); err != nil {
		return err
	}
	for _, line := range append(summary.Text(), "") {
		t.printf("%s", line)
	}
	t.printCounts("runs", passedOver)
	t.fieldf("results", "%s", filepath.Join(dir, batch.ResultsFile))
	if t.Done+t.Skipped > 0 {
		t.fieldf("report", "%s", filepath.Join(dir, report.PageFile))
	}
	return t.verdict()
}

func spellCell(o batch.Outcome) string {
	if o.Row.Trial == nil {
		return fmt.Sprintf("all readings, %s: %s", o.Row.Method, spellEnd(o))
	}
	if o.Row.Score == nil {
		return "not scored"
	}
	trial := ""
	if o.Row.Number > 1 {
		trial = fmt.Sprintf(", trial %d", o.Row.Number)
	}
	return fmt.Sprintf("%s %.4g%% %s%s: %s, %s",
		o.Row.Sensing, 100*o.Row.Ratio, o.Row.Method, trial, spellPSNR(o.Row.PSNR), spellEnd(o))
}
