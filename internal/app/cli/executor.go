package cli

import (
	"context"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/cluster"
	"github.com/parnes-cs/parnes/internal/app/job"
)

// executorFlags say where jobs run and what they may use.
type executorFlags struct {
	memory  int64 // 0 means what is available
	cluster clusterFlags
}

func (f *executorFlags) register(cmd *cobra.Command) {
	parsedFlag(cmd, &f.memory, "memory", parseBytes,
		"keep the jobs in progress within this `SIZE`, such as 4GB (default what is available)")
	f.cluster.register(cmd)
}

// executor returns the executor that the flags ask for, and the function to call
// when it is no longer needed.
func (a *app) executor(ctx context.Context, f executorFlags) (_ job.Executor, done func(), _ error) {
	switch {
	case f.cluster == clusterFlags{}:
		return a.localExecutor(f.memory), func() {}, nil
	case f.cluster.url == nil:
		return nil, nil, usagef("the --cluster-... flags need --cluster nats://HOST:PORT")
	case f.memory != 0:
		return nil, nil, usagef("--memory has no effect with --cluster; give it to 'parnes worker'")
	}
	config, err := a.clusterConfig(f.cluster)
	if err != nil {
		return nil, nil, err
	}
	submitter, err := cluster.Dial(ctx, config)
	if err != nil {
		return nil, nil, err
	}
	return submitter, submitter.Close, nil
}

// localExecutor returns the executor that works in this process, and sets the
// garbage collector to match it.
func (a *app) localExecutor(memory int64) *job.Local {
	local := job.NewLocal(a.jobs, memory)
	debug.SetMemoryLimit(local.Limit())
	return local
}
