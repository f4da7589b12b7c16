//go:build unix && !race && !purego

package cluster_test

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"
)

// BenchmarkOverhead times 'parnes run' on a folder of 512×512 images, alone and
// then through a server and one worker, all on this machine.
func BenchmarkOverhead(b *testing.B) {
	cores := runtime.NumCPU()
	// The server and the submitter take their time from the cores that compute.
	b.Run("shared-cores", func(b *testing.B) { benchmarkOverhead(b, cores) })
	if cores > 1 {
		// They have a core to themselves, as on a machine that is no worker.
		b.Run("spare-core", func(b *testing.B) { benchmarkOverhead(b, cores-1) })
	}
}

// benchmarkOverhead computes on that many cores, locally and in the worker. Each
// time is the least of the rounds. The server lives in the benchmark's process,
// whose CPU time is its own.
func benchmarkOverhead(b *testing.B, cores int) {
	env := fmt.Sprintf("USUAL_PACE=1 GOMAXPROCS=%d ", cores)
	const jobs = 100
	h, dir := serveJetStream(b), crops(b, jobs, 512)
	worker := startWorker(b, env+"worker --cluster "+h.url)
	timed := func(flags string) (wall, cpu time.Duration) {
		ok(b, os.RemoveAll(filepath.Join(dir, "out")))
		begun := time.Now()
		p := start(b, dir, "parnes", env+"run in -o out -q"+flags)
		if <-p.ended; !p.ProcessState.Success() {
			b.Fatal(&p.log)
		}
		return time.Since(begun), p.cpu()
	}
	local, remote := time.Hour, time.Hour
	var localCPU, submitterCPU time.Duration
	serverCPU := -ownCPU(b)
	for b.Loop() {
		wall, cpu := timed("")
		local, localCPU = min(local, wall), localCPU+cpu
		wall, cpu = timed(" --cluster " + h.url)
		remote, submitterCPU = min(remote, wall), submitterCPU+cpu
	}
	serverCPU += ownCPU(b)
	worker.kill()

	traffic, all := must(h.Varz(nil)), float64(jobs*b.N)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(100*(remote.Seconds()/local.Seconds()-1), "overhead-%")
	b.ReportMetric(local.Seconds()/jobs, "local-s/job")
	b.ReportMetric(remote.Seconds()/jobs, "cluster-s/job")
	b.ReportMetric(float64(traffic.InBytes)/all, "in-B/job")
	b.ReportMetric(float64(traffic.OutBytes)/all, "out-B/job")
	for name, cpu := range map[string]time.Duration{
		"local": localCPU, "worker": worker.cpu(), "submitter": submitterCPU, "server": serverCPU,
	} {
		b.ReportMetric(1000*cpu.Seconds()/all, name+"-cpu-ms/job")
	}
}

func (p *process) cpu() time.Duration { return p.ProcessState.UserTime() + p.ProcessState.SystemTime() }

func ownCPU(b *testing.B) time.Duration {
	var usage syscall.Rusage
	ok(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
