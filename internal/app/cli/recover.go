package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
)

func (a *app) recoverCommand() *cobra.Command {
	var (
		files     fileFlags
		recovery  recoveryFlags
		keepPhase bool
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
  parnes recover camera.npz --estimate -o camera.png
  parnes recover measured/ --reference photos/ -o recovered/`,
		Args: arguments("FILE|DIR..."),
		RunE: func(cmd *cobra.Command, args []string) error {
			if files.output == "" && files.reference == "" && files.sideBySide == "" && !recovery.given.Estimate {
				return usagef("recover needs -o, the file or folder to write, or --reference to only score")
			}
			if files.peak != 0 && files.reference == "" && !recovery.given.Estimate {
				return usagef("--peak is for scores, and has no effect without --reference or --estimate")
			}
			methods, err := recovery.settings(cmd, &a.console)
			if err != nil {
				return err
			}
			if keepPhase {
				if err := files.expectComplex(); err != nil {
					return err
				}
			}
			settings := files.settings(job.Recover)
			settings.Spec.Recovery, settings.Spec.Complex = methods[0], keepPhase
			return a.process(cmd.Context(), args, settings, files)
		},
	}
	files.registerOutput(cmd, "write the recovered image or images to `OUT`")
	parsedFlag(cmd, &files.reference, "reference", parsePath,
		"score against the original `IMAGE`, or a folder of originals")
	files.registerPictures(cmd)
	cmd.Flags().BoolVar(&keepPhase, "complex", false,
		"write an MRI picture's complex values, to npy or cfl, not magnitudes")
	recovery.register(cmd, false)
	files.registerLimits(cmd)
	return cmd
}

// expectComplex refuses an output that cannot hold complex numbers, and makes NPY a folder's default.
func (f *fileFlags) expectComplex() error {
	format, err := job.FormatOf(f.output)
	if err != nil || batch.IsFolder(f.output) {
		f.format = cmp.Or(f.format, imgio.NPY)
		format = f.format
	}
	if f.output == "" || format != imgio.NPY && format != job.CFL {
		return usagef("--complex needs -o with an .npy or a .cfl file, or with a folder in one of those formats")
	}
	return nil
}
