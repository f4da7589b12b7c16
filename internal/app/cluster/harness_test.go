//go:build unix && !race && !purego

// The tests that need a server are built once only, since it is slow to compile.

package cluster_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/cli"
	"github.com/parnes-cs/parnes/internal/app/cluster"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/samples"
)

// patience bounds every wait. It is reached only when a test fails.
const patience = 90 * time.Second

// version is what the command reports when it is built as a test.
const version = "devel"

// TestMain lets this binary play the programs that tests run as processes.
func TestMain(m *testing.M) {
	role := os.Getenv("PLAY")
	if os.Getenv("USUAL_PACE") == "" {
		cluster.Quicken()
	}
	if d, err := time.ParseDuration(os.Getenv("OUTAGE")); err == nil {
		cluster.BearOutage(d)
	}
	switch role {
	case "":
		_ = flag.Set("test.parallel", "4") // the tests mostly wait
		os.Exit(m.Run())
	case "parnes":
		os.Exit(cli.Main(os.Args[1:]))
	case "server":
		port, _ := strconv.Atoi(os.Args[2])
		s := boot(&server.Options{JetStream: true, StoreDir: os.Args[1], Port: port})
		fmt.Fprintln(os.Stderr, "listening at", s.ClientURL())
		s.WaitForShutdown()
	default:
		playFaultyWorker(role, os.Args[1])
	}
}

// playFaultyWorker is a real worker until the middle of a solve. There "stuck" waits
// to be killed, and "poisoned" dies if the input is a sample.
func playFaultyWorker(fault, url string) {
	local := job.NewLocal(2, 0)
	err := cluster.Work(context.Background(), configFor(url, version, os.Stderr),
		machine{local, func(ctx context.Context, j job.Job) (job.Result, error) {
			j.Progress = func(float64) {
				if _, sample := job.SampleName(j.Inputs[job.Input]); fault == "stuck" {
					fmt.Fprintln(os.Stderr, "in mid-job")
					time.Sleep(patience)
				} else if sample {
					os.Exit(9)
				}
			}
			return local.Execute(ctx, j)
		}})
	panic(err)
}

// A machine is a job.Local with another Execute.
type machine struct {
	*job.Local
	execute func(context.Context, job.Job) (job.Result, error)
}

func (m machine) Execute(ctx context.Context, j job.Job) (job.Result, error) {
	return m.execute(ctx, j)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func ok(t testing.TB, err error) {
	if t.Helper(); err != nil {
		t.Fatal(err)
	}
}

// slow starts a test that needs a server.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("needs a server")
	}
	t.Parallel()
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
	}
}

func boot(opts *server.Options) *server.Server {
	opts.Host, opts.NoSigs, opts.NoLog = "127.0.0.1", true, true
	if opts.Port == 0 {
		opts.Port = server.RANDOM_PORT
	}
	s := must(server.NewServer(opts))
	if s.Start(); !s.ReadyForConnections(patience) {
		panic("the server did not start")
	}
	return s
}

// A hub is a server on loopback, inside the test.
type hub struct {
	*server.Server
	url string
}

func serve(t testing.TB, opts *server.Options) hub {
	if opts.JetStream {
		opts.StoreDir = t.TempDir()
	}
	s := boot(opts)
	t.Cleanup(func() { s.Shutdown(); s.WaitForShutdown() })
	return hub{s, "nats://" + s.Addr().(*net.TCPAddr).String()}
}

func serveJetStream(t testing.TB) hub { return serve(t, &server.Options{JetStream: true}) }

// holdings returns the number of stores, and of messages in all streams.
func (h hub) holdings() (stores int, messages uint64) {
	info := must(h.Jsz(nil))
	return info.Streams - 2, info.Messages
}

func (h hub) expectEmpty(t *testing.T, stores int) {
	t.Helper()
	eventually(t, "the server to be empty", func() bool { s, m := h.holdings(); return s == stores && m == 0 })
}

// A transcript collects text from several goroutines.
type transcript struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *transcript) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(p)
}

func (l *transcript) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func (l *transcript) await(t testing.TB, text string) {
	t.Helper()
	eventually(t, strconv.Quote(text), func() bool { return strings.Contains(l.String(), text) })
}

// A process is this binary in one of its roles.
type process struct {
	*exec.Cmd
	out, log transcript
	ended    chan struct{}
}

// start runs a command line, whose leading NAME=VALUE words go to the environment.
func start(t testing.TB, dir, role, line string) *process {
	p := &process{Cmd: exec.Command(must(os.Executable())), ended: make(chan struct{})}
	p.Dir, p.Stdout, p.Stderr = dir, &p.out, &p.log
	p.Env = []string{"PLAY=" + role, "TMPDIR=" + t.TempDir()}
	words := strings.Fields(line)
	for ; strings.Contains(words[0], "=") && !filepath.IsAbs(words[0]); words = words[1:] {
		p.Env = append(p.Env, words[0])
	}
	p.Args = append(p.Args, words...)
	ok(t, p.Start())
	go func() { _ = p.Wait(); close(p.ended) }()
	t.Cleanup(func() {
		if p.kill(); t.Failed() {
			t.Logf("%s %s:\n%s", role, line, &p.log)
		}
	})
	return p
}

func (p *process) kill() {
	_ = p.Process.Kill()
	<-p.ended
}

func (p *process) done() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

func (p *process) expectExit(t testing.TB, code int) *process {
	t.Helper()
	select {
	case <-p.ended:
	case <-time.After(patience):
		t.Fatalf("%q did not end", p.Args[1:])
	}
	if p.ProcessState.ExitCode() != code {
		t.Fatalf("%q: %v, want %d", p.Args[1:], p.ProcessState, code)
	}
	return p
}

// startWorker runs the command in an empty folder, so that no file is shared.
func startWorker(t testing.TB, line string) *process {
	p := start(t, t.TempDir(), "parnes", line)
	p.log.await(t, "is ready")
	return p
}

// crops returns a folder with n different pictures in its subfolder "in".
func crops(t testing.TB, n, side int) string {
	dir, photo := t.TempDir(), must(samples.Load("camera"))
	ok(t, os.Mkdir(filepath.Join(dir, "in"), 0o777))
	for i := range n {
		img := imgio.New(side, side, 1, imgio.Uint8)
		for at := range img.Pix {
			img.Pix[at] = photo.Pix[(at/side+100+i)%photo.Height*photo.Width+(at%side+150+5*i)%photo.Width]
		}
		ok(t, imgio.WriteFile(filepath.Join(dir, "in", fmt.Sprintf("%02d.png", i)), img, imgio.WriteOptions{}))
	}
	return dir
}

var jsonSeconds = regexp.MustCompile(`"seconds":[^,}]*`)

// harvest returns and removes what a command has left in the folder "out", less
// its times and its private state.
func harvest(t *testing.T, dir string) map[string]string {
	out, files := filepath.Join(dir, "out"), map[string]string{}
	ok(t, fs.WalkDir(os.DirFS(out), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || filepath.Dir(name) == ".parnes" {
			return err
		}
		files[name] = string(must(os.ReadFile(filepath.Join(out, name))))
		if filepath.Ext(name) == ".csv" {
			files[name] = withoutColumn(files[name], "seconds")
		}
		return nil
	}))
	ok(t, os.RemoveAll(out))
	return files
}

func withoutColumn(table, name string) string {
	rows := must(csv.NewReader(strings.NewReader(table)).ReadAll())
	if at := slices.Index(rows[0], name); at >= 0 {
		for _, row := range rows {
			row[at] = ""
		}
	}
	return fmt.Sprint(rows)
}

func expectSame(t *testing.T, got, want map[string]string) {
	t.Helper()
	if len(got) != len(want) || len(want) == 0 {
		t.Errorf("%d files, where a local run has %d", len(got), len(want))
	}
	for name, content := range want {
		if got[name] != content {
			t.Errorf("%s differs from a local run's:\n%.1500q\n%.1500q", name, got[name], content)
		}
	}
}

func configFor(url, version string, log io.Writer) cluster.Config {
	say := func(text string) { fmt.Fprintln(log, text) }
	return cluster.Config{Server: must(cluster.ParseServer(url)), Version: version, Note: say, Warn: say}
}
