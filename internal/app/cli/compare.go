package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/metric"
)

// A comparison is the JSON line of compare.
type comparison struct {
	Input     string       `json:"input"`
	Reference string       `json:"reference"`
	Width     int          `json:"width"`
	Height    int          `json:"height"`
	Channels  int          `json:"channels"`
	Planes    imgio.Planes `json:"planes,omitempty"`
	*job.Score
	Warnings []string `json:"warnings,omitempty"`
}

type compareFlags struct {
	maxPixels int
	peak      float64
	planes    imgio.Planes
}

func (a *app) compareCommand() *cobra.Command {
	var f compareFlags
	cmd := &cobra.Command{
		Use:   "compare REFERENCE IMAGE|DIR",
		Short: "Print the PSNR and SSIM of two images, or of two folders",
		Long: `Compare scores an image against a reference, over all channels and as scikit-image
does. Unless --peak is given, the peak is the reference's: 255 or 65535, or for floats
its range. With --planes, each band or frame is scored too.

Each image in a folder is scored against the reference or, if that is a folder too,
against the image of the same name in it, whatever its extension.`,
		Example: `  parnes compare sample:camera camera.png
  parnes compare original.tif recovered.npy --json
  parnes compare photos/ recovered/`,
		Args:              arguments("REFERENCE", "IMAGE"),
		ValidArgsFunction: completeImages,
		RunE: func(cmd *cobra.Command, args []string) error {
			if slices.ContainsFunc(args, batch.IsFolder) {
				return a.compareMany(cmd.Context(), args[0], args[1], f)
			}
			return a.compareOne(cmd.Context(), args[0], args[1], f)
		},
	}
	peakFlag(cmd, &f.peak)
	planesFlag(cmd, &f.planes)
	maxPixelsFlag(cmd, &f.maxPixels)
	return cmd
}

func (a *app) compareOne(ctx context.Context, reference, input string, f compareFlags) error {
	c, err := a.compare(ctx, reference, input, f)
	if err != nil {
		return a.failed(cmp.Or(c.Input, input), err)
	}
	emit(a, c)
	a.fieldf("PSNR", "%s", spellPSNR(c.PSNR))
	a.fieldf("SSIM", "%.4f", c.SSIM)
	a.describePlanes(c.Planes, c.PlaneScores)
	return nil
}

// compare scores one image, and prints its warnings. With an error, the result's
// Input is the file at fault.
func (a *app) compare(ctx context.Context, reference, input string, f compareFlags) (comparison, error) {
	c, err := job.Await(ctx, func() (comparison, error) { return f.score(reference, input) })
	for _, text := range c.Warnings {
		a.warnf("%s", text)
	}
	return c, cmp.Or(ctx.Err(), err)
}

func (f compareFlags) score(reference, input string) (comparison, error) {
	var images [2]*imgio.Image
	var warnings []string
	for i, path := range []string{reference, input} {
		opts := imgio.ReadOptions{MaxPixels: f.maxPixels, Planes: f.planes}
		opts.Warn = func(text string) { warnings = append(warnings, path+": "+text) }
		var err error
		if images[i], err = job.ReadImage(path, opts); err != nil {
			return comparison{Input: path}, err
		}
	}
	original, img := images[0], images[1]
	score, err := job.Compare(original, img, metric.Options{Peak: f.peak})
	if err != nil {
		return comparison{Input: input}, fmt.Errorf("cannot compare %s with %s: %w", reference, input, err)
	}
	if original.Depth != img.Depth && !img.Depth.IsFloat() {
		warnings = append(warnings, fmt.Sprintf("%s holds %s and %s %s, so the score rests on a guess at their units",
			reference, original.Depth, input, img.Depth))
	}
	if f.peak == 0 && !score.Exact {
		for _, text := range job.PeakWarnings(original) {
			warnings = append(warnings, reference+": "+text)
		}
	}
	return comparison{input, reference, img.Width, img.Height, img.Channels, original.Planes, score, warnings}, nil
}

func (a *app) compareMany(ctx context.Context, references, inputs string, f compareFlags) error {
	for _, path := range []string{references, inputs} {
		if err := checkExists(path); err != nil {
			return a.failed(path, err)
		}
	}
	listing, err := batch.Find(ctx, job.Run, []string{inputs}, references)
	if err != nil {
		return a.failed(inputs, err)
	}
	originals, err := batch.FindOriginals(ctx, references, inputs)
	if err != nil {
		return a.failed(references, err)
	}
	t := a.newTally(func(o batch.Outcome) string { return spellScore(o.Row.Score) })
	t.asResults = true
	for i, source := range listing.Sources {
		var c comparison
		reference, err := originals.Of(source)
		if err == nil {
			c, err = a.compare(ctx, reference, source.Path, f)
		}
		if ctx.Err() != nil {
			return t.stopped(batch.CutShort{Err: ctx.Err(), Finished: i, Total: len(listing.Sources)}, "images")
		}
		o := batch.Outcome{Index: i, Total: len(listing.Sources)}
		if o.Row = (job.Row{Input: source.Path, Score: c.Score}); err == nil {
			emit(a, c)
		} else {
			o.Row.Error = err.Error()
			emit(a, o.Row)
		}
		t.count(o)
	}
	if unused := originals.Unpaired(listing.Sources); len(unused) > 0 && batch.IsFolder(inputs) {
		a.warnf("%s has no image for %d of the references, such as %s", inputs, len(unused), unused[0])
	}
	t.printCounts("images", listing.PassedOver)
	t.printMeans()
	return t.verdict()
}
