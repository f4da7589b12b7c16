// Package cli is the parnes command: flags in, text or JSON out. Each command
// has its own file.
package cli

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"
)

// An app holds what all commands share: the global flags and the output streams.
type app struct {
	console
	jobs int // 0 means all cores

	// started tells a command's own errors from those that cobra finds in the
	// command line, which are all bad usage.
	started bool
}

func (a *app) commands() []*cobra.Command {
	return []*cobra.Command{
		a.runCommand(),
		a.measureCommand(),
		a.recoverCommand(),
		a.sweepCommand(),
		a.compareCommand(),
		a.infoCommand(),
		a.importCommand(),
		a.patternsCommand(),
		a.solveCommand(),
		a.workerCommand(),
	}
}

// Main runs the command line args, without the program's name, and returns the
// exit code.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks for a tidy end; a second one kills.
	context.AfterFunc(ctx, stop)

	a := &app{console: console{stdout: os.Stdout, stderr: os.Stderr}}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...))
	cmd, err := root.ExecuteContextC(ctx)
	return a.exit(ctx, cmd, err)
}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := &cobra.Command{
		Use:   "parnes",
		Short: "Compressed sensing of images",
		Long: `parnes takes fewer measurements of an image than it has pixels, or reads them from
an instrument, and recovers the image. It is a tool for sensing, not a rival to JPEG.`,
		Example: `  parnes run sample:camera --ratio 25% -o camera.png
  parnes run photos/ -o recovered/
  parnes sweep sample:camera -o report/`,
		Version:       versionLine(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("parnes {{.Version}}\n")
	root.SetUsageTemplate(groupedUsage(root.UsageTemplate()))
	flags := root.PersistentFlags()
	flags.IntVarP(&a.jobs, "jobs", "j", 0, "use at most `N` cores (default all)")
	flags.BoolVar(&a.json, "json", false, "write results to stdout as JSON, one object a line")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print only warnings, errors and JSON")
	for _, cmd := range a.commands() {
		cmd.Flags().SortFlags = false
		cmd.RunE = a.checked(cmd.RunE)
		root.AddCommand(cmd)
	}
	return root
}

type runFunc = func(cmd *cobra.Command, args []string) error

// checked puts the check of the global flags before a command.
func (a *app) checked(run runFunc) runFunc {
	return func(cmd *cobra.Command, args []string) error {
		a.started = true
		if a.jobs < 0 {
			return usagef("--jobs %d: give a positive number of cores, or 0 for all", a.jobs)
		}
		if a.jobs > 0 && a.jobs < runtime.GOMAXPROCS(0) {
			runtime.GOMAXPROCS(a.jobs) // binds the decoders and the garbage collector too
		}
		return run(cmd, expandWildcards(args))
	}
}
