package cli

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
)

// processOne works on a single file. It keeps no journal and no table.
func (a *app) processOne(ctx context.Context, input string, settings batch.Settings, f fileFlags) error {
	if f.output != "" && os.IsPathSeparator(f.output[len(f.output)-1]) && !batch.IsFolder(f.output) {
		if err := os.MkdirAll(f.output, 0o777); err != nil {
			return a.failed(input, fmt.Errorf("cannot use %s as the output folder: %w", f.output, err))
		}
		defer os.Remove(f.output) //nolint:errcheck // succeeds only if nothing was written
	}
	task, err := planOne(ctx, input, settings, f)
	if err != nil {
		return a.failed(input, err)
	}
	var outcome batch.Outcome
	err = a.runBatch(ctx, f.executor, batch.Batch{
		Tasks:  slices.Values([]batch.Task{task}),
		Report: func(o batch.Outcome) { outcome = o },
	})
	if err != nil {
		return a.failed(input, err)
	}
	a.announce(outcome)
	if outcome.Row.Error != "" {
		return errReported
	}
	a.describe(outcome)
	return nil
}

func planOne(ctx context.Context, input string, settings batch.Settings, f fileFlags) (batch.Task, error) {
	layout := batch.Layout{Format: f.format, References: f.reference}
	if batch.IsFolder(f.output) {
		layout.Folder = f.output
	}
	task, err := batch.Single(ctx, input, settings, layout)
	if err != nil {
		return task, err
	}
	if f.output != "" && layout.Folder == "" {
		format, err := outputFormat(settings.Spec.Kind, f.output, f.format)
		if err != nil {
			return task, refuseInput(f.output, task, err)
		}
		task.AddOutput(job.Output, f.output, format)
	}
	if f.sideBySide != "" {
		format, err := imgio.FormatOf(f.sideBySide)
		if err != nil {
			return task, usagef("--side-by-side: %w", err)
		}
		if f.output != "" && sameFile(f.sideBySide, task.Outputs[job.Output]) {
			return task, usagef("-o and --side-by-side both name %s; choose two names", f.sideBySide)
		}
		task.AddOutput(job.SideBySide, f.sideBySide, format)
	}
	if err := checkExists(input); err != nil {
		return task, err
	}
	for _, role := range slices.Sorted(maps.Keys(task.Outputs)) {
		if err := checkOutput(task.Outputs[role], slices.Collect(maps.Values(task.Inputs))...); err != nil {
			return task, err
		}
	}
	return task, nil
}

// refuseInput prefers the graver fault, when an output that has another is also
// an input.
func refuseInput(output string, task batch.Task, fault error) error {
	if err := checkDistinct(output, slices.Collect(maps.Values(task.Inputs))); err != nil {
		return err
	}
	return fault
}

// outputFormat returns the format that an output file's extension asks for.
func outputFormat(kind job.Kind, path string, flag imgio.Format) (imgio.Format, error) {
	if kind == job.Measure {
		if !strings.EqualFold(filepath.Ext(path), ".npz") {
			return "", usagef("-o %s: a measurement file's name ends in .npz, and a new folder's in a slash", path)
		}
		return job.NPZ, nil
	}
	format, err := job.FormatOf(path)
	switch {
	case err != nil && filepath.Ext(path) == "":
		return "", usagef("%w; a new folder's name ends in a slash", err)
	case err != nil:
		return "", usageError{err}
	case flag != "" && flag != format:
		return "", usagef("--format %s contradicts -o %s, whose extension picks the format", flag, path)
	}
	return format, nil
}

// describe prints a finished job for people.
func (a *app) describe(o batch.Outcome) {
	row := o.Row
	a.fieldf("input", "%s, %s", row.Input, job.Dimensions(row.Width, row.Height, row.Channels, row.Planes))
	a.fieldf("measurements", "%s, %s", spellCount(row.M, row.N, row.Channels), row.Sensing)
	if row.Solution != nil {
		a.fieldf("method", "%s, %s after %s", row.Method, row.Status, english.Plural(row.Products, "product", ""))
		if row.EstimatedNoise != nil {
			a.fieldf("noise", "%s", spellNoise(*row.EstimatedNoise))
		}
	}
	if row.Score != nil {
		a.fieldf("PSNR", "%s (linear inversion: %s)", spellPSNR(row.PSNR), spellPSNR(row.PSNRLinear))
		a.fieldf("SSIM", "%.4f", row.SSIM)
		a.describePlanes(row.Planes, row.PlaneScores)
	}
	if row.Estimate != nil {
		a.fieldf("estimate", "%s (the PSNR, judged without the original)", spellEstimate(row.Estimate))
	}
	a.fieldf("time", "%s", spellTime(time.Duration(row.Seconds*float64(time.Second))))
	if row.Output != "" {
		a.fieldf("output", "%s", row.Output)
	} else {
		a.fieldf("output", "none; give -o FILE to keep the picture")
	}
	if path, ok := o.Task.Outputs[job.SideBySide]; ok {
		a.fieldf("side by side", "%s", path)
	}
}

// listedPlanes is the most planes whose scores get a line each.
const listedPlanes = 32

// describePlanes prints the scores of bands or frames, if there are any.
func (a *app) describePlanes(planes imgio.Planes, s *job.PlaneScores) {
	if s == nil {
		return
	}
	plane := strings.TrimSuffix(string(planes), "s")
	if s.MeanPSNR.Finite() {
		a.fieldf("mean PSNR", "%s over %d %s", spellPSNR(s.MeanPSNR), len(s.PSNRs), planes)
	}
	describe := func(i int, remark string) {
		a.fieldf(fmt.Sprint(plane, " ", i+1), "%s%s", spellScore(&job.Score{PSNR: s.PSNRs[i], SSIM: s.SSIMs[i]}), remark)
	}
	if len(s.PSNRs) <= listedPlanes {
		for i := range s.PSNRs {
			describe(i, "")
		}
		return
	}
	worst := 0
	for i, psnr := range s.PSNRs {
		if psnr < s.PSNRs[worst] || !s.PSNRs[worst].Finite() {
			worst = i
		}
	}
	describe(worst, " (the worst; --json lists all)")
}

func spellCount(m, n, channels int) string {
	each := ""
	if channels > 1 {
		each = " a channel"
	}
	return fmt.Sprintf("%d of %d%s (%.4g%%)", m, n, each, 100*float64(m)/float64(n))
}

func spellNoise(estimate job.Number) string {
	if estimate == 0 {
		return "none could be told from the image's detail; --sigma sets it"
	}
	return fmt.Sprintf("%.3g a measurement, estimated", estimate)
}

func spellPSNR(psnr job.Number) string {
	if !psnr.Finite() {
		return "exact"
	}
	return fmt.Sprintf("%.2f dB", psnr)
}
