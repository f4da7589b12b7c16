package cli

import (
	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/samples"
)

func (a *app) runCommand() *cobra.Command {
	var (
		files    fileFlags
		sensing  sensingFlags
		recovery recoveryFlags
		target   float64
	)
	cmd := &cobra.Command{
		Use:   "run IMAGE|DIR... [-o OUT]",
		Short: "Measure images, recover them and score the result",
		Long: `Run simulates compressed sensing: it measures an image, recovers it from the
measurements alone and scores the result against the original.

With one input file, OUT is a file whose extension picks the format, or a folder.
Otherwise it is a folder that mirrors the input tree and gets results.csv; the same
command run again skips what is finished.

sample:NAME is a built-in image: ` + choices(samples.Names()) + ".",
		Example: `  parnes run sample:camera --ratio 0.25 -o camera.png
  parnes run photo.jpg --ratio 10% --method tv --side-by-side compared.png
  parnes run sample:camera --sensing adaptive --target-psnr 32 -o camera.png
  parnes run photos/ --snr 30 -o recovered/`,
		Args:              arguments("IMAGE|DIR..."),
		ValidArgsFunction: completeImages,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := sensing.check(cmd); err != nil {
				return err
			}
			methods, err := recovery.settings(cmd, &a.console)
			if err != nil {
				return err
			}
			settings := sensing.apply(files.settings(job.Run), sensing.kinds[0])
			settings.Spec.Recovery = methods[0]
			if err := aimAt(cmd, &settings.Spec, target); err != nil {
				return err
			}
			return a.process(cmd.Context(), args, settings, files)
		},
	}
	files.registerOutput(cmd, "write the recovered image or images to `OUT`")
	files.registerPictures(cmd)
	sensing.register(cmd, false)
	targetFlag(cmd, &target)
	recovery.register(cmd, false)
	files.registerLimits(cmd)
	return cmd
}
