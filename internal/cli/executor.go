package cli

import (
	"context"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/job"
)

// executorFlags say where jobs run and what they may use.
type executorFlags struct {
	memory int64 // 0 means what is available
}

func (f *executorFlags) register(cmd *cobra.Command) {
	parsedFlag(cmd, &f.memory, "memory", parseBytes, "keep the jobs in progress within this `SIZE`, such as 4GB (default what is available)")
}

// executor returns the executor that the flags ask for, and the function to call
// when it is no longer needed.
func (a *app) executor(_ context.Context, f executorFlags) (_ job.Executor, done func(), _ error) {
	return a.localExecutor(f.memory), func() {}, nil
}

// localExecutor returns the executor that works in this process, and sets the
// garbage collector to match it.
func (a *app) localExecutor(memory int64) *job.Local {
	local := job.NewLocal(a.jobs, memory)
	debug.SetMemoryLimit(local.Limit())
	return local
}
