//go:build unix && !race && !purego

package cluster_test

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
)

const (
	images  = 12
	command = "run in -o out --json"
)

// localRun returns a folder of inputs, and what command makes of them on its own.
func localRun(t *testing.T) (dir string, want map[string]string) {
	dir = crops(t, images, 32)
	start(t, dir, "parnes", command).expectExit(t, 0)
	return dir, harvest(t, dir)
}

// expectAllDone checks for every image done, one row each, and a local run's pixels.
func expectAllDone(t *testing.T, submitter *process, want map[string]string) {
	t.Helper()
	if rows := strings.Count(submitter.expectExit(t, 0).out.String(), "\n"); rows != images {
		t.Errorf("%d rows for %d images", rows, images)
	}
	expectSame(t, harvest(t, submitter.Dir), want)
}

// stickWorker starts a worker and returns when it is in the middle of a job, where
// it stays.
func stickWorker(t *testing.T, url string) *process {
	p := start(t, t.TempDir(), "stuck", url)
	p.log.await(t, "in mid-job")
	return p
}

func TestEveryCommandEndsAsItDoesLocally(t *testing.T) {
	slow(t)
	// Every file is larger than a message.
	h := serve(t, &server.Options{JetStream: true, MaxPayload: 2048})
	startWorker(t, "worker --cluster "+h.url)
	startWorker(t, "worker -j 1 --cluster "+h.url)
	dir := crops(t, 3, 64)
	var matrix, mask strings.Builder
	for i := range 64 * 64 {
		fmt.Fprintf(&mask, "%d%c", i*i%7%2, " \n"[i%64/63])
		if i < 8*16 {
			fmt.Fprintf(&matrix, "%d%c", i*i*i%31, " \n"[i%16/15])
		}
	}
	for name, content := range map[string]string{
		"a.txt": matrix.String(), "mask.txt": mask.String(), "rows.csv": "t,r\n0,1\n0,70\n0,9\n", "bad.png": "text",
	} {
		ok(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	start(t, dir, "parnes", "measure in -o measured").expectExit(t, 0)
	for line, code := range map[string]int{
		"run in bad.png sample:none -o out --snr 30 --seed 18446744073709551615":                             1,
		"run sample:text -o out/a.tif --method linear --side-by-side out/b.png":                              0,
		"run in -o out --sensing matrix --matrix a.txt --block 4 --max-iter 5":                               0,
		"run in/00.png -o out/a.png --sensing pixels --rows mask.txt --method tv":                            0,
		"measure in -o out --sensing walsh --rows rows.csv:r":                                                0,
		"recover measured --reference in -o out":                                                             0,
		"recover measured/00.npz --reference sample:text -o out/a.png":                                       1,
		"sweep in/00.png in/01.png -o out --ratio 0.2,0.4 --trials 2 --method linear,tv --target-psnr 26 -q": 0,
	} {
		outcome := func(flags string) map[string]string {
			ok(t, os.Mkdir(filepath.Join(dir, "out"), 0o777))
			p := start(t, dir, "parnes", line+" --json -q"+flags).expectExit(t, code)
			files := harvest(t, dir)
			if _, ok := files["report.html"]; ok {
				files["report.html"] = "" // it has times
			}
			files["stdout of "+line] = jsonSeconds.ReplaceAllString(p.out.String(), "")
			for text := range strings.Lines(p.log.String()) {
				if !strings.Contains(text, "no worker") { // on a loaded machine their answers can be late
					files["stderr of "+line] += text
				}
			}
			return files
		}
		expectSame(t, outcome(" --cluster "+h.url), outcome(""))
	}
	h.expectEmpty(t, 0)
}

func TestKillOfAWorkerInMidJob(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	dir, want := localRun(t)
	submitter := start(t, dir, "parnes", command+" --cluster "+h.url)
	submitter.log.await(t, "no worker is connected; waiting for 'parnes worker --cluster "+h.url)
	stickWorker(t, h.url).kill()
	startWorker(t, "worker --cluster "+h.url)
	expectAllDone(t, submitter, want)
	h.expectEmpty(t, 0)
}

func TestRestartOfTheServer(t *testing.T) {
	slow(t)
	for _, storage := range []string{"kept", "lost"} {
		t.Run("storage "+storage, func(t *testing.T) {
			t.Parallel()
			dir, want := localRun(t)
			store := t.TempDir()
			first := start(t, dir, "server", store+" 0")
			first.log.await(t, "\n")
			url := strings.Fields(first.log.String())[2]
			submitter := start(t, dir, "parnes", command+" --cluster "+url)
			stuck := stickWorker(t, url) // the batch cannot end before the restart
			worker := startWorker(t, "worker --cluster "+url)
			worker.log.await(t, "done in")

			first.kill()
			stuck.kill()
			submitter.log.await(t, "lost the server")
			if storage == "lost" {
				store = t.TempDir()
			}
			start(t, dir, "server", store+" "+url[strings.LastIndex(url, ":")+1:])
			expectAllDone(t, submitter, want)
		})
	}
}

func TestNobodyWaitsForEverForAServerThatHasGone(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	var starts atomic.Int32
	gate := make(chan struct{})
	drain, log := work(t, h, version, gated(&starts, gate))
	submitter := start(t, t.TempDir(), "parnes", "OUTAGE=1s run sample:text --cluster "+h.url)
	eventually(t, "the start", func() bool { return starts.Load() == 1 })
	h.Shutdown()
	log.await(t, "lost the server")
	close(gate)
	drain()
	submitter.expectExit(t, 1).log.await(t, "has been away for 1s")
}

func TestKillAndRerunOfTheSubmitter(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	dir, want := localRun(t)
	start(t, dir, "parnes", "run in/00.png in/01.png -o out").expectExit(t, 0) // a local run's work counts too
	first := start(t, dir, "parnes", command+" --cluster "+h.url)
	stuck := stickWorker(t, h.url)
	startWorker(t, "worker --cluster "+h.url)
	journal := filepath.Join(dir, "out", ".parnes", "journal")
	eventually(t, "some work to be recorded", func() bool {
		return strings.Count(string(must(os.ReadFile(journal))), `"key"`) >= 4
	})
	first.kill()
	stuck.kill()

	second := start(t, dir, "parnes", command+" --cluster "+h.url)
	expectAllDone(t, second, want)
	if skipped := strings.Count(second.out.String(), `"skipped"`); skipped < 3 || skipped == images {
		t.Errorf("the rerun skipped %d images", skipped)
	}
	h.expectEmpty(t, 0) // of the first submitter's leavings too
}

func TestAJobThatKillsWorkersFailsAlone(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	submitter := start(t, crops(t, 4, 32), "parnes", "run sample:text in -o out --json --cluster "+h.url)
	worker, deaths := start(t, t.TempDir(), "poisoned", h.url), 0
	eventually(t, "the batch to end", func() bool {
		if worker.done() {
			worker, deaths = start(t, t.TempDir(), "poisoned", h.url), deaths+1
		}
		return submitter.done()
	})
	rows := submitter.expectExit(t, 1).out.String()
	if deaths < 2 || deaths > 3 || strings.Count(rows, `"psnr"`) != 4 ||
		!strings.Contains(rows, `{"input":"sample:text","error":"given up after 3 tries`) {
		t.Errorf("after %d deaths:\n%s", deaths, rows)
	}
}

func TestTwoSubmittersAndADrainingWorker(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	dir, want := localRun(t)
	otherDir := crops(t, images, 24) // the same names, with other content
	start(t, otherDir, "parnes", command).expectExit(t, 0)
	otherWant := harvest(t, otherDir)

	one, other := start(t, dir, "parnes", command+" --cluster "+h.url),
		start(t, otherDir, "parnes", command+" --cluster "+h.url)
	eventually(t, "both batches", func() bool { stores, _ := h.holdings(); return stores == 2 })
	temp := t.TempDir()
	worker := startWorker(t, "TMPDIR="+temp+" worker --cluster "+h.url)
	worker.log.await(t, "done in")
	ok(t, worker.Process.Signal(syscall.SIGTERM))
	if worker.expectExit(t, 0); len(must(os.ReadDir(temp))) > 0 {
		t.Error("the worker left files behind")
	}
	startWorker(t, "worker --cluster "+h.url)
	expectAllDone(t, one, want)
	expectAllDone(t, other, otherWant)
}

func TestAnInterruptWithdrawsTheJobs(t *testing.T) {
	slow(t)
	h := serveJetStream(t)
	submitter := start(t, crops(t, 3, 16), "parnes", command+" --cluster "+h.url)
	submitter.log.await(t, "no worker")
	eventually(t, "the jobs",
		func() bool { _, messages := h.holdings(); return messages == 3*3 }) // a request, a chunk and its description
	ok(t, submitter.Process.Signal(os.Interrupt))
	submitter.expectExit(t, 130)
	h.expectEmpty(t, 0)
}

func TestMistakesGetAClearError(t *testing.T) {
	slow(t)
	plain, foreign := serve(t, &server.Options{}), serveJetStream(t)
	_, log := work(t, foreign, "v0.0.1", nil)
	// The test holds this port, and hangs up on every caller.
	deaf := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = deaf.Close() })
	go func() {
		for conn, err := deaf.Accept(); err == nil; conn, err = deaf.Accept() {
			_ = conn.Close()
		}
	}()
	const run = "run sample:text "
	for _, c := range []struct {
		line string
		code int
		text string
	}{
		{run + "--cluster nats://me:secret@" + deaf.Addr().String(), 1,
			"check the address, and that 'nats-server -js' runs there"},
		{run + "--cluster " + plain.url, 1, "has no JetStream; start it as 'nats-server -js'"},
		{"worker --cluster " + plain.url, 1, "has no JetStream"},
		{run + "--cluster " + foreign.url, 1, "is parnes v0.0.1; install the same version"},
		{run + "--cluster http://secret@" + deaf.Addr().String(), 2, "--cluster: the address must be"},
		{run + "--cluster=", 2, "--cluster: the address must be"},
		{run + "--cluster-ca a.pem", 2, "need --cluster"},
		{run + "--memory 1GB --cluster " + plain.url, 2, "give it to 'parnes worker'"},
		{run + "--cluster-replicas 3 --cluster " + foreign.url, 1, "needs a NATS cluster with that many servers"},
		{run + "--cluster-replicas 6 --cluster " + foreign.url, 2, "at most 5"},
		{"worker", 2, "worker needs --cluster"},
		{"worker nats://secret@" + deaf.Addr().String(), 2, "give the server with --cluster"},
		{"worker --cluster-cert a.pem --cluster " + plain.url, 2, "go together"},
		{"worker --cluster-creds a.creds --cluster " + plain.url, 1, "--cluster-creds: open a.creds"},
		{"worker --cluster-ca a.pem --cluster " + plain.url, 1, "--cluster-ca: "},
	} {
		text := start(t, t.TempDir(), "parnes", c.line).expectExit(t, c.code).log.String()
		if !strings.Contains(text, c.text) || strings.Contains(text, "secret") {
			t.Errorf("%s: %s", c.line, text)
		}
	}
	log.await(t, "version mismatch: this worker is parnes v0.0.1")
}
