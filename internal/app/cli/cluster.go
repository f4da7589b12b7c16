package cli

import (
	"github.com/spf13/cobra"

	"github.com/parnes-cs/parnes/internal/app/cluster"
)

// maxReplicas is JetStream's limit.
const maxReplicas = 5

// clusterFlags say how to reach a NATS server.
type clusterFlags struct {
	url                  *string // nil without the flag
	creds, ca, cert, key string
	replicas             int
}

func (f *clusterFlags) register(cmd *cobra.Command) {
	// The address is parsed later, because a flag's error would quote its password.
	keep := func(text string) (*string, error) { return &text, nil }
	parsedFlag(cmd, &f.url, "cluster", keep,
		"send the jobs to workers through the NATS server at `URL`, such as nats://HOST:4222")
	flags := cmd.Flags()
	flags.StringVar(&f.creds, "cluster-creds", "", "log in to the server with this NATS credentials `FILE`")
	flags.StringVar(&f.ca, "cluster-ca", "", "use TLS, and trust the authority in this PEM `FILE`")
	flags.StringVar(&f.cert, "cluster-cert", "", "use TLS, and show the server the certificate in this PEM `FILE`")
	flags.StringVar(&f.key, "cluster-key", "", "the PEM `FILE` with the key of --cluster-cert")
	parsedFlag(cmd, &f.replicas, "cluster-replicas", parseCount,
		"keep the queue and the files on `N` servers of a NATS cluster (default as the queue is kept, or 1)")
}

// clusterConfig checks flags that include --cluster.
func (a *app) clusterConfig(f clusterFlags) (cluster.Config, error) {
	server, err := cluster.ParseServer(*f.url)
	if err != nil {
		return cluster.Config{}, usagef("--cluster: %w", err)
	}
	if (f.cert == "") != (f.key == "") {
		return cluster.Config{}, usagef("--cluster-cert and --cluster-key go together; give both")
	}
	if f.replicas > maxReplicas {
		return cluster.Config{}, usagef("--cluster-replicas %d: NATS keeps at most %d copies", f.replicas, maxReplicas)
	}
	server.Credentials, server.CA, server.Cert, server.Key = f.creds, f.ca, f.cert, f.key
	return cluster.Config{
		Server: server, Version: version(), Replicas: f.replicas,
		Note: func(text string) { a.notef("%s", text) },
		Warn: func(text string) { a.warnf("%s", text) },
	}, nil
}
