package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/samples"
)

// fileFlags say what a command reads and writes. Each command registers those
// that it has.
type fileFlags struct {
	executor   executorFlags
	output     string
	format     imgio.Format
	reference  string
	sideBySide string
	maxPixels  int
	peak       float64
}

func (f *fileFlags) registerOutput(cmd *cobra.Command, usage string) {
	cmd.Flags().FuncP("output", "o", usage, func(text string) (err error) {
		f.output, err = parsePath(text)
		return err
	})
}

// registerPictures adds the flags of the commands that write images.
func (f *fileFlags) registerPictures(cmd *cobra.Command) {
	parsedFlag(cmd, &f.format, "format", func(text string) (imgio.Format, error) {
		format, err := job.FormatOf("." + text)
		if err != nil {
			return "", errors.New("give png, tif, jpg, gif, npy or cfl")
		}
		return format, nil
	}, "write into a folder in this `FORMAT`: png, tif, jpg, gif, npy, cfl (default png, or tif for what png lacks)")
	complete(cmd, "format", []imgio.Format{imgio.PNG, imgio.TIFF, imgio.JPEG, imgio.GIF, imgio.NPY, job.CFL})
	parsedFlag(cmd, &f.sideBySide, "side-by-side", parsePath,
		"also write original, linear, recovered and error in one picture `FILE`")
	peakFlag(cmd, &f.peak)
}

func peakFlag(cmd *cobra.Command, value *float64) {
	parsedFlag(cmd, value, "peak", parsePositive,
		"score against the range of values `P`, such as 4095 for 12 bits (default the type's, or the image's for floats)")
}

func (f *fileFlags) registerLimits(cmd *cobra.Command) {
	maxPixelsFlag(cmd, &f.maxPixels)
	f.executor.register(cmd)
}

func maxPixelsFlag(cmd *cobra.Command, value *int) {
	parsedFlag(cmd, value, "max-pixels", parseCount, "refuse images of more than `N` pixels (default 100000000)")
}

func (f *fileFlags) settings(kind job.Kind) batch.Settings {
	return batch.Settings{Spec: job.Spec{Kind: kind, MaxPixels: f.maxPixels, Peak: f.peak}}
}

// completeImages offers the samples once an argument starts like one.
func completeImages(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	if !strings.HasPrefix(typed, job.SamplePrefix) {
		return nil, cobra.ShellCompDirectiveDefault
	}
	var names []string
	for _, name := range samples.Names() {
		names = append(names, job.SamplePrefix+name)
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// process is the body of run, measure and recover.
func (a *app) process(ctx context.Context, args []string, settings batch.Settings, f fileFlags) error {
	if f.output == "" && f.format != "" {
		return usagef("--format has no effect without -o")
	}
	if err := checkShared(settings.Inputs, f.reference); err != nil {
		return a.failed(args[0], err)
	}
	if len(args) == 1 && !batch.IsFolder(args[0]) {
		return a.processOne(ctx, args[0], settings, f)
	}
	if f.sideBySide != "" {
		return usagef("--side-by-side makes one picture, so it takes one input file; for many, see 'parnes sweep'")
	}
	return a.processMany(ctx, args, settings, f)
}

// checkShared finds a missing file that every job needs, to say so only once.
func checkShared(inputs map[job.Role]string, reference string) error {
	paths := map[job.Role]string{job.Reference: reference}
	maps.Copy(paths, inputs)
	for _, role := range slices.Sorted(maps.Keys(paths)) {
		if err := checkExists(paths[role]); err != nil && paths[role] != "" {
			return fmt.Errorf("--%s %w", role, err)
		}
	}
	return nil
}

func checkExists(input string) error {
	if _, isSample := job.SampleName(input); isSample {
		return nil
	}
	_, err := os.Stat(input)
	if err != nil && slices.Contains(samples.Names(), input) {
		return fmt.Errorf("%s: %w; did you mean %s%[1]s?", input, errors.Unwrap(err), job.SamplePrefix)
	} else if err != nil {
		return fmt.Errorf("%s: %w", input, errors.Unwrap(err))
	}
	return nil
}
