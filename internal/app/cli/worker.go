package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/cluster"
	"github.com/parnes-cs/parnes/internal/app/job"
)

func (a *app) workerCommand() *cobra.Command {
	var flags executorFlags
	cmd := &cobra.Command{
		Use:   "worker --cluster URL",
		Short: "Do the jobs that other machines send with --cluster",
		Long: `Worker takes jobs from a NATS server with JetStream ('nats-server -js'), as many at
a time as --jobs and --memory allow. Start one on each machine, and give the same
--cluster to run, measure, recover or sweep. No shared disk is needed.

On SIGTERM or Ctrl-C it finishes the jobs in progress and exits.`,
		Example: `  parnes worker --cluster nats://server:4222
  parnes run photos/ -o recovered/ --cluster nats://server:4222`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 { // not quoted, as it is likely to be an address with a password
				return errors.New("worker takes no arguments; give the server with --cluster")
			}
			return nil
		},
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if flags.cluster.url == nil {
				return usagef("worker needs --cluster nats://HOST:PORT")
			}
			config, err := a.clusterConfig(flags.cluster)
			if err != nil {
				return err
			}
			machine := a.localExecutor(flags.memory)
			defer job.Headroom()()
			return cluster.Work(cmd.Context(), config, machine)
		},
	}
	flags.register(cmd)
	cmd.Flag("cluster").Usage = "take jobs from the NATS server at `URL`, such as nats://HOST:4222"
	return cmd
}
