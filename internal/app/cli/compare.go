package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
)

// A comparison is the JSON line of compare.
type comparison struct {
	Input     string `json:"input"`
	Reference string `json:"reference"`
	Width     int    `json:"width"`
	Height    int    `json:"height"`
	Channels  int    `json:"channels"`
	*job.Score
}

func (a *app) compareCommand() *cobra.Command {
	var maxPixels int
	cmd := &cobra.Command{
		Use:   "compare REFERENCE IMAGE",
		Short: "Print the PSNR and SSIM of two images",
		Long: `Compare scores an image against a reference, over all channels and as scikit-image
does. The peak is the reference's: 255 or 65535, or for floats its range.`,
		Example: `  parnes compare sample:camera camera.png
  parnes compare original.tif recovered.npy --json`,
		Args:              arguments("REFERENCE", "IMAGE"),
		ValidArgsFunction: completeImages,
		RunE: func(cmd *cobra.Command, args []string) error {
			var images [2]*imgio.Image
			for i, path := range args {
				warn := func(text string) { a.warnf("%s: %s", path, text) }
				var err error
				if images[i], err = job.ReadImage(path, imgio.ReadOptions{MaxPixels: maxPixels, Warn: warn}); err != nil {
					return a.failed(path, err)
				}
			}
			img := images[1]
			score, err := job.Compare(images[0], img, 0)
			if err != nil {
				return a.failed(args[1], fmt.Errorf("cannot compare %s with %s: %w", args[0], args[1], err))
			}
			if reference := images[0]; reference.Depth != img.Depth && !img.Depth.IsFloat() {
				a.warnf("%s holds %s and %s %s; their values are compared as they are, not rescaled", args[0], reference.Depth, args[1], img.Depth)
			}
			if err := cmd.Context().Err(); err != nil {
				return err
			}
			emit(a, comparison{args[1], args[0], img.Width, img.Height, img.Channels, score})
			a.fieldf("PSNR", "%s", spellPSNR(score.PSNR))
			a.fieldf("SSIM", "%.4f", score.SSIM)
			return nil
		},
	}
	maxPixelsFlag(cmd, &maxPixels)
	return cmd
}
