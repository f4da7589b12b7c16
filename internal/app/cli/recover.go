package cli

import (
	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/job"
)

func (a *app) recoverCommand() *cobra.Command {
	var (
		files    fileFlags
		recovery recoveryFlags
	)
	cmd := &cobra.Command{
		Use:   "recover FILE|DIR... -o OUT",
		Short: "Recover images from measurement files",
		Long: `Recover reconstructs images from the files that 'parnes measure' or 'parnes import'
wrote. A reference is used only for scoring.

With one input file, OUT is a file whose extension picks the format, or a folder.
Otherwise it is a folder that mirrors the input tree.`,
		Example: `  parnes recover camera.npz -o camera.png
  parnes recover camera.npz --method nonlocal --reference sample:camera -o camera.png
  parnes recover measured/ --reference photos/ -o recovered/`,
		Args: arguments("FILE|DIR..."),
		RunE: func(cmd *cobra.Command, args []string) error {
			if files.output == "" && files.reference == "" && files.sideBySide == "" {
				return usagef("recover needs -o, the file or folder to write, or --reference to only score")
			}
			if files.peak != 0 && files.reference == "" {
				return usagef("--peak is for scores, and has no effect without --reference")
			}
			methods, err := recovery.settings(cmd, &a.console)
			if err != nil {
				return err
			}
			settings := files.settings(job.Recover)
			settings.Spec.Recovery = methods[0]
			return a.process(cmd.Context(), args, settings, files)
		},
	}
	files.registerOutput(cmd, "write the recovered image or images to `OUT`")
	parsedFlag(cmd, &files.reference, "reference", parsePath,
		"score against the original `IMAGE`, or a folder of originals")
	files.registerPictures(cmd)
	recovery.register(cmd, false)
	files.registerLimits(cmd)
	return cmd
}
