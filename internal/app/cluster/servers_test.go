//go:build unix && !race && !purego

package cluster_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parnes-cs/parnes/imgio"
)

// A trio is a NATS cluster of three servers on loopback, inside the test.
type trio struct {
	options []*server.Options
	servers []*server.Server
}

func serveTrio(t *testing.T) *trio {
	c, routes := &trio{}, []*url.URL{}
	for i := range 3 {
		// Each server must know a route before any listens.
		spare := must(net.Listen("tcp", "127.0.0.1:0"))
		routes = append(routes, &url.URL{Scheme: "nats", Host: spare.Addr().String()})
		c.options = append(c.options, &server.Options{
			ServerName: fmt.Sprint(i), JetStream: true, StoreDir: t.TempDir(),
			Cluster: server.ClusterOpts{Name: "trio", Host: "127.0.0.1", Port: spare.Addr().(*net.TCPAddr).Port},
		})
		ok(t, spare.Close())
	}
	for _, options := range c.options {
		options.Routes = routes
		c.servers = append(c.servers, boot(options.Clone()))
	}
	t.Cleanup(func() {
		for i := range c.servers {
			c.stop(i)
		}
	})
	eventually(t, "a leader", func() bool {
		return slices.ContainsFunc(c.servers, func(s *server.Server) bool { return len(s.JetStreamClusterPeers()) == 3 })
	})
	return c
}

func (c *trio) stop(i int) {
	c.servers[i].Shutdown()
	c.servers[i].WaitForShutdown()
}

func (c *trio) hub(i int) hub { return hub{c.servers[i%3], c.servers[i%3].ClientURL()} }

// holder returns the server that leads the queue's stream.
func (c *trio) holder(t *testing.T) (i int) {
	eventually(t, "the queue", func() bool {
		i = slices.IndexFunc(c.servers, func(s *server.Server) bool {
			return s.JetStreamIsStreamLeader(server.DEFAULT_GLOBAL_ACCOUNT, "PARNES_JOBS")
		})
		return i >= 0
	})
	return i
}

// A setback is a batch on a trio whose queue's holder has just gone down, in the
// middle of a job. The submitter and the worker are connected to another server.
type setback struct {
	*trio
	down      int
	submitter *process
	workerLog *transcript
	want      map[string]string
}

func newSetback(t *testing.T, variables, flags string) setback {
	s := setback{trio: serveTrio(t)}
	startWorker(t, "worker --cluster "+s.hub(0).url+flags).kill() // it makes the streams
	s.down = s.holder(t)
	other := s.hub(s.down + 1)
	var starts atomic.Int32
	gate := make(chan struct{})
	_, s.workerLog = work(t, other, version, gated(&starts, gate))
	dir, want := localRun(t)
	s.submitter, s.want = start(t, dir, "parnes", variables+command+" --cluster "+other.url), want
	eventually(t, "the first job", func() bool { return starts.Load() > 0 })
	s.stop(s.down)
	close(gate)
	return s
}

func TestTheHolderOfTheQueueGoesDown(t *testing.T) {
	slow(t)
	for _, storage := range []string{"kept", "lost"} {
		t.Run("and returns with its storage "+storage, func(t *testing.T) {
			t.Parallel()
			s := newSetback(t, "", "")
			s.submitter.log.await(t, "out of reach")
			s.workerLog.await(t, "out of reach")
			if storage == "lost" {
				s.options[s.down].StoreDir = t.TempDir()
			}
			s.servers[s.down] = boot(s.options[s.down].Clone())
			expectAllDone(t, s.submitter, s.want)
		})
	}
	t.Run("for good, with replicas", func(t *testing.T) {
		t.Parallel()
		s := newSetback(t, "", " --cluster-replicas 3")
		expectAllDone(t, s.submitter, s.want)
	})
	t.Run("for good, without", func(t *testing.T) {
		t.Parallel()
		newSetback(t, "OUTAGE=2s ", "").submitter.expectExit(t, 1).log.await(t, "out of reach for 2s")
	})
}

// serveWith starts a server whose one account and whose JetStream have these settings.
func serveWith(t *testing.T, account, limits string) hub {
	path := filepath.Join(t.TempDir(), "server.conf")
	ok(t, os.WriteFile(path, fmt.Appendf(nil, `
		jetstream { %s }
		accounts { A { jetstream { %s }, users [{user: a, password: a}] } }
		no_auth_user: a`, limits, account), 0o666))
	return serve(t, must(server.ProcessConfigFile(path)))
}

func TestAServersLimitsAreKept(t *testing.T) {
	slow(t)
	for name, c := range map[string]struct{ account, limits string }{
		"small pulls":            {"max_ack_pending: 50", "limits { max_request_batch: 2, max_ack_pending: 100 }"},
		"reserved from account":  {"max_bytes_required: true, max_file: 4MB, disk_max_stream_bytes: 1MB", ""},
		"reserved from a server": {"max_bytes_required: true", "max_file_store: 20MB"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := serveWith(t, c.account, c.limits)
			work(t, h, version, nil)
			dial(t, h) // another submitter takes its share first
			dir, want := localRun(t)
			expectAllDone(t, start(t, dir, "parnes", command+" --cluster "+h.url), want)
		})
	}
}

func TestAFullServerSaysSo(t *testing.T) {
	slow(t)
	noise, path := imgio.New(512, 512, 1, imgio.Uint8), filepath.Join(t.TempDir(), "noise.png")
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range noise.Pix {
		noise.Pix[i] = float64(rng.IntN(256))
	}
	ok(t, imgio.WriteFile(path, noise, imgio.WriteOptions{}))
	for name, c := range map[string]struct{ account, input string }{
		"for an input":       {"max_file: 100KB", path},
		"for an output":      {"max_file: 100KB", "sample:camera"},
		"within its reserve": {"max_file: 300KB, max_bytes_required: true", path},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			h := serveWith(t, c.account, "")
			work(t, h, version, nil)
			if err := submit(t, dial(t, h), measuring(c.input, io.Discard))(); !strings.Contains(fmt.Sprint(err), "is full;") {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestAResultArrivesThoughTheServerHasNoRoomForIt(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	must(h.client(t).CreateStream(t.Context(), jetstream.StreamConfig{
		Name: "PARNES_RESULTS", Subjects: []string{"parnes.results.*"}, Retention: jetstream.InterestPolicy,
		MaxBytes: 10, Discard: jetstream.DiscardNew,
	}))
	work(t, h, version, nil)
	ok(t, submit(t, dial(t, h), measuring("sample:text", io.Discard))())
}

func TestFilesThatAStoreHasLostAreSentAgain(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	wait := submit(t, dial(t, h), measuring(filepath.Join(crops(t, 1, 16), "in", "00.png"), io.Discard))
	eventually(t, "the job", func() bool { _, messages := h.holdings(); return messages == 3 })
	js := h.client(t)
	store := <-js.StreamNames(t.Context(), jetstream.WithStreamListSubject("$O.>")).Name()
	ok(t, must(js.Stream(t.Context(), store)).Purge(t.Context()))
	work(t, h, version, nil)
	ok(t, wait())
}

func (h hub) client(t *testing.T) jetstream.JetStream {
	conn := must(nats.Connect(h.url))
	t.Cleanup(conn.Close)
	return must(jetstream.New(conn))
}
