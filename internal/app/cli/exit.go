package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/batch"
	"github.com/parnes-cs/parnes/internal/app/job"
)

const (
	exitOK          = 0
	exitFailed      = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// errReported ends a command whose failures have been printed already.
var errReported = errors.New("an input failed")

// An unfinished error has ended a batch, and knows how far that got.
type unfinished struct {
	error
	progress string
}

func (e unfinished) Unwrap() error { return e.error }

// A usageError is a fault in the command line rather than in an input.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error {
	return usageError{fmt.Errorf(format, args...)}
}

func isUsage(err error) bool {
	return errors.As(err, new(usageError)) || errors.As(err, new(*batch.OverwriteError))
}

// exit reports how a command ended and returns the exit code.
func (a *app) exit(ctx context.Context, cmd *cobra.Command, err error) int {
	if err == nil {
		err = a.writeErr
	}
	switch {
	case err == nil:
		return exitOK
	case ctx.Err() != nil:
		if batch, ok := errors.AsType[unfinished](err); ok {
			a.errorf("interrupted %s", batch.progress)
		} else {
			a.errorf("interrupted")
		}
		return exitInterrupted
	case errors.Is(err, errReported):
		return exitFailed
	case !a.started || isUsage(err):
		a.usage(cmd, err)
		return exitUsage
	}
	a.errorf("%v", err)
	return exitFailed
}

func (a *app) usage(cmd *cobra.Command, err error) {
	text := err.Error()
	if !a.started { // cobra spreads its suggestions over several lines
		text = strings.Join(strings.Fields(text), " ")
	}
	a.errorf("%s", text)
	fmt.Fprintf(a.stderr, "See '%s --help'.\n", cmd.CommandPath())
}

// failed reports an input's failure, also as a JSON line, and returns the error
// that the command should end with.
func (a *app) failed(input string, err error) error {
	if !errors.Is(err, context.Canceled) && !isUsage(err) {
		emit(a, job.Row{Input: input, Error: err.Error()})
	}
	return err
}

// arguments accepts exactly the named arguments, or more if the last name ends
// in "...".
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if args = expandWildcards(args); len(args) < len(names) {
			return fmt.Errorf("%s needs %s", cmd.Name(), strings.Join(names, " and "))
		}
		if slices.Contains(args, "") {
			return errors.New("an argument is empty")
		}
		open := len(names) > 0 && strings.HasSuffix(names[len(names)-1], "...")
		if !open && len(args) > len(names) {
			return fmt.Errorf("unexpected argument %q; the usage is: %s", args[len(names)], cmd.UseLine())
		}
		return nil
	}
}
