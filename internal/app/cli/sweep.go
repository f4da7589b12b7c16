package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/app/report"
	"github.com/parnes-cs/parnes/measure"
)

// maxTrials keeps a slip of the keyboard from planning for ever.
const maxTrials = 10000

type sweepFlags struct {
	files    fileFlags
	sensing  sensingFlags
	recovery recoveryFlags
	ratios   []float64
	trials   int
	target   float64
}

func (a *app) sweepCommand() *cobra.Command {
	f := sweepFlags{ratios: []float64{0.02, 0.05, 0.1, 0.15, 0.25, 0.35, 0.5}, trials: 1}
	cmd := &cobra.Command{
		Use:   "sweep IMAGE|DIR... -o DIR",
		Short: "Find out which ratio and method are enough",
		Long: `Sweep runs every combination of image, ratio, method, sensing kind and trial, and
writes results.csv, charts and report.html. Keeping the lowest frequencies (lowpass
sensing, linear recovery) is always run too, as the yardstick to beat. With
--target-psnr, further runs between the ratios find where it is reached.

The same command run again skips what is finished, also after more ratios, methods
or images are added.`,
		Example: `  parnes sweep sample:camera -o report/
  parnes sweep photos/ --ratios 5%,10%,25% --methods parnes,tv --trials 3 -o report/
  parnes sweep photos/ --target-psnr 30 -o report/`,
		Args:              arguments("IMAGE|DIR..."),
		ValidArgsFunction: completeImages,
		RunE: func(cmd *cobra.Command, args []string) error {
			grid, err := f.grid(cmd, &a.console)
			if err != nil {
				return err
			}
			return a.sweep(cmd.Context(), args, grid, f)
		},
	}
	f.files.registerOutput(cmd, "write the results and the report into `DIR`")
	listFlag(cmd, &f.ratios, "ratios", true, parseRatio,
		"try these `RATIOS`, with commas (default 2%,5%,10%,15%,25%,35%,50%)")
	parsedFlag(cmd, &f.trials, "trials", parseCount, "repeat with `N` seeds, counting up from --seed (default 1)")
	parsedFlag(cmd, &f.target, "target-psnr", parsePositive, "search for the smallest ratio that reaches `DB` decibels")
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
	if err := f.sensing.check(cmd); err != nil {
		return batch.Grid{}, err
	}
	methods, err := f.recovery.settings(cmd, c)
	common := f.files.settings(job.Run)
	grid := batch.Grid{
		Yardstick: f.sensing.apply(common, measure.Lowpass),
		Methods:   methods, Ratios: slices.Sorted(slices.Values(f.ratios)), Trials: f.trials, TargetPSNR: f.target,
	}
	for _, kind := range f.sensing.kinds {
		grid.Sensings = append(grid.Sensings, f.sensing.apply(common, kind))
	}
	return grid, err
}

func (a *app) sweep(ctx context.Context, args []string, grid batch.Grid, f sweepFlags) error {
	if err := checkSweepInputs(args, grid); err != nil {
		return a.failed(args[0], err)
	}
	dir := f.files.output
	listing, err := a.list(ctx, job.Run, args, dir)
	if err != nil {
		return err
	}
	sweep, err := batch.NewSweep(ctx, listing.Sources, grid, dir)
	if err != nil {
		return err
	}
	t := a.newTally(spellCell)
	folder, err := t.openFolder(&sweep.Plan)
	if err != nil {
		return err
	}
	defer folder.Close() //nolint:errcheck // nothing is buffered
	work := batch.Batch{Tasks: sweep.Tasks, More: sweep.Search, Folder: folder, Report: func(o batch.Outcome) {
		t.add(o)
		sweep.Add(o)
	}}
	if err := a.runBatch(ctx, f.files.executor, work); err != nil {
		return t.stopped(err, "runs")
	}
	summary := sweep.Summarise()
	if err := summary.WriteFiles(ctx, folder); err != nil {
		return err
	}
	for _, line := range append(summary.Text(), "") {
		t.printf("%s", line)
	}
	t.printCounts("runs", listing.PassedOver)
	t.fieldf("results", "%s", filepath.Join(dir, batch.ResultsFile))
	if t.Done+t.Skipped > 0 {
		t.fieldf("report", "%s", filepath.Join(dir, report.PageFile))
	}
	return t.verdict()
}

// checkSweepInputs finds the missing files that would fail every run.
func checkSweepInputs(args []string, grid batch.Grid) error {
	for _, settings := range grid.Sensings {
		if err := checkShared(settings.Inputs, ""); err != nil {
			return err
		}
	}
	if len(args) == 1 {
		return checkExists(args[0])
	}
	return nil
}

func spellCell(o batch.Outcome) string {
	trial := ""
	if o.Row.Number > 1 {
		trial = fmt.Sprintf(", trial %d", o.Row.Number)
	}
	return fmt.Sprintf("%s %.4g%% %s%s: %s, %s",
		o.Row.Sensing, 100*o.Row.Ratio, o.Row.Method, trial, spellPSNR(o.Row.PSNR), spellEnd(o))
}
