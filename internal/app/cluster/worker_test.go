//go:build unix && !race && !purego

package cluster_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/cluster"
	"github.com/parnes-cs/parnes/internal/app/job"
)

// work runs a worker inside the test, on a real machine of one core if m is nil.
// drain returns when it has stopped.
func work(t *testing.T, h hub, version string, m cluster.Machine) (drain func(), log *transcript) {
	if m == nil {
		m = job.NewLocal(1, 0)
	}
	log = &transcript{}
	ctx, stop := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() { ended <- cluster.Work(ctx, configFor(h.url, version, log), m) }()
	drain = sync.OnceFunc(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(drain)
	log.await(t, "is ready")
	return drain, log
}

func dial(t *testing.T, h hub) *cluster.Submitter {
	s := must(cluster.Dial(t.Context(), configFor(h.url, version, io.Discard)))
	t.Cleanup(s.Close)
	return s
}

// measuring returns a quick job that writes its output to w.
func measuring(input string, w io.Writer) job.Job {
	return job.Job{
		Spec:   job.Spec{Kind: job.Measure, Outputs: map[job.Role]imgio.Format{job.Output: job.NPZ}},
		Inputs: map[job.Role]string{job.Input: input},
		Write:  func(_ job.Role, content func(io.Writer) error) error { return content(w) },
	}
}

// submit starts a job, and returns the function that waits for its error.
func submit(t *testing.T, s *cluster.Submitter, j job.Job) (wait func() error) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	ended := make(chan error, 1)
	go func() {
		defer cancel()
		_, err := s.Execute(ctx, j)
		ended <- err
	}()
	return func() error { return <-ended }
}

// gated returns a machine of one core whose jobs, once started, report half their
// progress and wait for the gate to close.
func gated(starts *atomic.Int32, gate <-chan struct{}) machine {
	local := job.NewLocal(1, 0)
	return machine{local, func(ctx context.Context, j job.Job) (job.Result, error) {
		start := j.Start
		j.Start = func() error {
			if err := start(); err != nil {
				return err
			}
			starts.Add(1)
			j.Progress(0.5)
			select {
			case <-gate:
			case <-ctx.Done():
			}
			return ctx.Err()
		}
		return local.Execute(ctx, j)
	}}
}

func TestALongJobIsKeptAliveAndFinishedByADrainingWorker(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	var starts, reports atomic.Int32
	gate := make(chan struct{})
	drain, log := work(t, h, version, gated(&starts, gate))
	s := dial(t, h)
	long := measuring("sample:text", io.Discard)
	long.Progress = func(fraction float64) {
		if fraction == 0.5 {
			reports.Add(1)
		}
	}
	waitLong := submit(t, s, long)
	eventually(t, "progress", func() bool { return reports.Load() > 0 })
	begun := time.Now()

	// The busy worker fetches the next job ahead, and must give it up.
	waitNext := submit(t, s, measuring("sample:phantom", io.Discard))
	eventually(t, "the job to outlast the silence", func() bool { return time.Since(begun) > cluster.Silence()/2 })
	_, otherLog := work(t, h, version, nil)
	ok(t, waitNext())
	go drain()
	log.await(t, "stopping")
	eventually(t, "the job to outlast the silence", func() bool { return time.Since(begun) > cluster.Silence()*3/2 })
	close(gate)
	ok(t, waitLong())
	if drain(); starts.Load() != 1 || strings.Contains(otherLog.String(), "text:") {
		t.Errorf("%d starts on the first worker; the second says:\n%s", starts.Load(), otherLog)
	}
	h.expectEmpty(t, 1) // while the batch is still open
}

func TestAWorkerDropsTheJobOfASubmitterThatHasGone(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	var starts atomic.Int32
	_, log := work(t, h, version, gated(&starts, nil))
	s := dial(t, h)
	wait := submit(t, s, measuring("sample:text", io.Discard))
	eventually(t, "the start", func() bool { return starts.Load() == 1 })
	s.Close()
	if err := wait(); !errors.As(err, new(job.FatalError)) {
		t.Error(err)
	}
	log.await(t, "text: dropped")
}

func TestAJobGoesToAWorkerWithTheMemory(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	s := dial(t, h)
	work(t, h, version, job.NewLocal(1, 5<<20))
	if err := submit(t, s, measuring("sample:text", io.Discard))(); err == nil ||
		!strings.Contains(err.Error(), "raise --memory") {
		t.Errorf("with only a small worker: %v", err)
	}
	work(t, h, version, nil)
	for range 3 {
		ok(t, submit(t, s, measuring("sample:text", io.Discard))())
	}
	eventually(t, "slots for both workers", func() bool { return s.Slots() == 8 })
}

func TestLargeFilesAndPipesTravelWhole(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	work(t, h, version, machine{job.NewLocal(1, 0), func(_ context.Context, j job.Job) (job.Result, error) {
		return job.Result{Row: job.Row{Sampling: &job.Sampling{}}}, j.Write(job.Output, func(w io.Writer) error {
			_, err := w.Write(must(os.ReadFile(j.Inputs[job.Input])))
			return err
		})
	}})
	content := make([]byte, 5<<20+1)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	s, dir := dial(t, h), t.TempDir()
	ok(t, os.WriteFile(filepath.Join(dir, "large"), content, 0o666))
	ok(t, os.WriteFile(filepath.Join(dir, "empty"), nil, 0o666))
	ok(t, syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o666))
	go func() { _ = os.WriteFile(filepath.Join(dir, "pipe"), content[:1<<18], 0o666) }()
	for name, size := range map[string]int{"large": len(content), "empty": 0, "pipe": 1 << 18} {
		var echo bytes.Buffer
		ok(t, submit(t, s, measuring(filepath.Join(dir, name), &echo))())
		if !bytes.Equal(echo.Bytes(), content[:size]) {
			t.Errorf("%s: %d bytes came back, or other ones", name, echo.Len())
		}
	}
	full := must(os.Open(filepath.Join(dir, "empty"))) // refuses writes
	if err := submit(t, s, measuring(filepath.Join(dir, "large"), full))(); !errors.Is(err, syscall.EBADF) {
		t.Errorf("the cause of a failed write is lost: %v", err)
	}
	ok(t, full.Close())
	h.expectEmpty(t, 1)
}

func TestAFullServerFailsOnlyTheFileThatIsTooLarge(t *testing.T) {
	slow(t)
	h := serve(t, &server.Options{JetStream: true, JetStreamMaxStore: 2 << 20})
	work(t, h, version, nil)
	s, large := dial(t, h), filepath.Join(t.TempDir(), "large.png")
	ok(t, os.WriteFile(large, make([]byte, 3<<20), 0o666))
	if err := submit(t, s, measuring(large, io.Discard))(); !strings.Contains(fmt.Sprint(err), "max_file_store") {
		t.Error(err)
	}
	ok(t, submit(t, s, measuring("sample:text", io.Discard))())
}

func TestAWorkerSurvivesStrayMessages(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	_, log := work(t, h, version, nil)
	conn := must(nats.Connect(h.url))
	defer conn.Close()
	id := strings.Repeat("A", 26)
	must(conn.Request(cluster.JobSubject(version), []byte("hello"), patience))
	must(conn.Request(cluster.JobSubject(version), fmt.Appendf(nil,
		`{"batch":%q,"id":%[1]q,"inputs":{"input":{"name":"../a.png"}}}`, id), patience))
	log.await(t, "dropped a message")
	log.await(t, "neither an object nor a sample")
	ok(t, submit(t, dial(t, h), measuring("sample:text", io.Discard))())
	h.expectEmpty(t, 1)
}

// A hookedWriter calls a function before each write.
type hookedWriter struct {
	io.Writer
	before func()
}

func (w hookedWriter) Write(p []byte) (int, error) {
	w.before()
	return w.Writer.Write(p)
}

func TestADownloadGoesOnAfterARestart(t *testing.T) {
	slow(t)
	opts := server.Options{JetStream: true}
	h := serve(t, &opts)
	work(t, h, version, nil)
	var want, got bytes.Buffer
	must(job.NewLocal(1, 0).Execute(t.Context(), measuring("sample:astronaut", &want)))
	restart := sync.OnceFunc(func() {
		h.Shutdown()
		h.WaitForShutdown()
		t.Cleanup(boot(&server.Options{JetStream: true, StoreDir: opts.StoreDir, Port: opts.Port}).Shutdown)
	})
	ok(t, submit(t, dial(t, h), measuring("sample:astronaut", hookedWriter{&got, restart}))())
	if want.Len() < 1<<20 || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("got %d bytes for %d, or other ones", got.Len(), want.Len())
	}
}
