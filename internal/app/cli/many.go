package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
)

// processMany works on folders or several files.
func (a *app) processMany(ctx context.Context, args []string, settings batch.Settings, f fileFlags) error {
	listing, err := a.list(ctx, settings.Spec.Kind, args, f.output)
	if err != nil {
		return err
	}
	layout := batch.Layout{Folder: f.output, Format: f.format, References: f.reference}
	plan, err := batch.Mirror(ctx, listing.Sources, settings, layout)
	if err != nil {
		return err
	}
	t := a.newTally(spellOutcome)
	t.asResults = f.output == ""
	work := batch.Batch{Tasks: plan.Tasks, Report: t.add}
	if f.output != "" {
		if work.Folder, err = t.openFolder(plan); err != nil {
			return err
		}
		defer work.Folder.Close() //nolint:errcheck // nothing is buffered
	}
	if err := a.runBatch(ctx, f.executor, work); err != nil {
		return t.stopped(err, "images")
	}
	t.printCounts("images", listing.PassedOver)
	t.printMeans()
	if f.output != "" {
		t.fieldf("results", "%s", filepath.Join(f.output, batch.ResultsFile))
	}
	return t.verdict()
}

// list finds the inputs, after checking that output can be their output folder.
func (a *app) list(ctx context.Context, kind job.Kind, args []string, output string) (batch.Listing, error) {
	if output != "" {
		if err := checkOutputFolder(output, args); err != nil {
			return batch.Listing{}, err
		}
	}
	listing, err := batch.Find(ctx, kind, args, output)
	if err != nil {
		return listing, a.failed(strings.Join(args, ", "), err)
	}
	for _, folder := range listing.Empty {
		a.warnf("%s: nothing to work on in this folder", folder)
	}
	return listing, nil
}

func checkOutputFolder(output string, inputs []string) error {
	info, err := os.Stat(output)
	namedAsFile := imgio.HasImageExtension(output) || batch.IsMeasurementFile(output)
	if err == nil && !info.IsDir() || err != nil && namedAsFile {
		return usagef("-o %s names a file, but this command fills a folder", output)
	}
	for _, input := range inputs {
		// Among several inputs, a folder's outputs go under its name.
		under := filepath.Join(output, filepath.Base(input))
		if batch.IsFolder(input) && (sameFile(output, input) || len(inputs) > 1 && sameFile(under, input)) {
			return usagef("-o %s would put the outputs among the inputs in %s; choose another folder, such as %s",
				output, input, filepath.Join(output, "out"))
		}
	}
	return nil
}

// runBatch runs a batch where the flags say, under a progress bar.
func (a *app) runBatch(ctx context.Context, f executorFlags, work batch.Batch) error {
	executor, release, err := a.executor(ctx, f)
	if err != nil {
		return err
	}
	defer release()
	if work.Folder != nil {
		defer job.Headroom()()
	} else {
		job.DelayCollection()
	}
	update, done := a.progressBar()
	defer done()
	work.Executor, work.Progress = executor, update
	return work.Run(ctx)
}

// announce writes an outcome's JSON line, and its error or warnings.
func (a *app) announce(o batch.Outcome) {
	a.emitRow(o)
	for _, line := range complaints(o) {
		a.message(line)
	}
}

func (a *app) emitRow(o batch.Outcome) {
	if o.Skipped {
		sampling := *o.Row.Sampling // the table keeps the status of the run that did the work
		sampling.Status = job.Skipped
		o.Row.Sampling = &sampling
	}
	emit(a, o.Row)
}

// complaints returns an outcome's lines for stderr. Each names the input.
func complaints(o batch.Outcome) []string {
	named := func(text string) string {
		if strings.HasPrefix(text, o.Row.Input+":") || strings.HasPrefix(text, o.Row.Input+" ") {
			return text
		}
		return o.Row.Input + ": " + text
	}
	if o.Row.Error != "" {
		return []string{errorPrefix + named(o.Row.Error)}
	}
	var lines []string
	for _, warning := range o.Warnings {
		lines = append(lines, warningPrefix+named(warning))
	}
	return lines
}

// spellOutcome is the short form of a job that succeeded.
func spellOutcome(o batch.Outcome) string {
	row := o.Row
	var parts []string
	if row.Score == nil || o.Task.Spec.TargetPSNR != 0 {
		parts = append(parts, spellCount(row.M, row.N, row.Channels))
	}
	if row.Score != nil {
		parts = append(parts, spellScore(row.Score))
	}
	if row.Estimate != nil {
		parts = append(parts, "estimate "+spellEstimate(row.Estimate))
	}
	return strings.Join(append(parts, spellEnd(o)), ", ")
}

func spellScore(s *job.Score) string { return fmt.Sprintf("%s, SSIM %.4f", spellPSNR(s.PSNR), s.SSIM) }

// spellEnd gives a job's time, and its status if that is worth a look.
func spellEnd(o batch.Outcome) string {
	took := spellTime(time.Duration(o.Row.Seconds * float64(time.Second)))
	switch {
	case o.Skipped:
		return job.Skipped
	case batch.StoppedShort(o.Row):
		return o.Row.Status + ", " + took
	}
	return took
}
