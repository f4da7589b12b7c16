package cli

import (
	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/recover"
)

func (a *app) measureCommand() *cobra.Command {
	var (
		files   fileFlags
		sensing sensingFlags
		target  float64
		method  = recover.PARNES
	)
	cmd := &cobra.Command{
		Use:   "measure IMAGE|DIR... -o OUT",
		Short: "Write the measurements of images to files",
		Long: `Measure writes a NumPy .npz file for each image. It holds the measurements and how
they were taken, and nothing else of the image; 'parnes recover' needs no more.

With one input file, OUT is an .npz file or a folder. Otherwise it is a folder that
mirrors the input tree.`,
		Example: `  parnes measure sample:camera --ratio 25% -o camera.npz
  parnes measure photos/ --sensing scrambled --snr 30 --bits 12 -o measured/`,
		Args:              arguments("IMAGE|DIR..."),
		ValidArgsFunction: completeImages,
		RunE: func(cmd *cobra.Command, args []string) error {
			if files.output == "" {
				return usagef("measure needs -o, the file or folder to write")
			}
			if err := sensing.check(cmd); err != nil {
				return err
			}
			settings := sensing.apply(files.settings(job.Measure), sensing.kinds[0])
			if target != 0 {
				settings.Spec.Recovery.Method = method
			} else if cmd.Flags().Changed("method") || files.peak != 0 {
				return usagef("--method and --peak are for the estimate, and have no effect without --target-psnr")
			}
			if err := aimAt(cmd, &settings.Spec, target); err != nil {
				return err
			}
			return a.process(cmd.Context(), args, settings, files)
		},
	}
	files.registerOutput(cmd, "write the measurement file or files to `OUT`")
	sensing.register(cmd, false)
	targetFlag(cmd, &target)
	choiceFlag(cmd, &method, "method", recover.Methods(), "the `METHOD` that is to reach the target: %s (default parnes)")
	peakFlag(cmd, &files.peak)
	files.registerLimits(cmd)
	return cmd
}
