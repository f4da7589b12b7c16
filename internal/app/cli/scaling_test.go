//go:build linux

package cli

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

// A cost is the least time and peak memory over the runs of a command.
type cost struct{ seconds, megabytes float64 }

func newCost() cost { return cost{math.Inf(1), math.Inf(1)} }

// run times the whole process on the folder "in", from an empty output folder.
func (c *cost) run(b *testing.B, dir string, flags ...string) {
	b.Helper()
	check(b, os.RemoveAll(filepath.Join(dir, "out")))
	c.add(b, dir, append([]string{"run", "in", "-o", "out", "--quiet"}, flags...)...)
}

// add runs a command, and keeps its time and memory if they are the least so far.
func (c *cost) add(b *testing.B, dir string, args ...string) {
	b.Helper()
	cmd := parnesIn(dir, args...)
	cmd.Env = append(cmd.Environ(), "SAVE_PROC_STATUS=status")
	start := time.Now()
	check(b, cmd.Run())
	c.seconds = min(c.seconds, time.Since(start).Seconds())
	status, err := os.ReadFile(filepath.Join(dir, "status"))
	check(b, err)
	_, peak, _ := strings.Cut(string(status), "VmHWM:")
	var kilobytes float64
	_, err = fmt.Sscan(peak, &kilobytes)
	check(b, err)
	c.megabytes = min(c.megabytes, kilobytes*1024/1e6)
}

// BenchmarkFolderSize compares 10,000 small images with 1,000.
func BenchmarkFolderSize(b *testing.B) {
	small, large := scenes(b, 1000, 32), scenes(b, 10000, 32)
	few, many := newCost(), newCost()
	for b.Loop() {
		few.run(b, small)
		many.run(b, large)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(many.seconds/few.seconds, "time-ratio")
	b.ReportMetric(few.seconds, "s/1000")
	b.ReportMetric(few.megabytes, "MB/1000")
	b.ReportMetric(many.megabytes, "MB/10000")
}

// BenchmarkTwoJobs compares the throughput of two jobs with that of one. The
// ceiling is what two separate processes gain: less than 2 where cores share hardware.
func BenchmarkTwoJobs(b *testing.B) {
	if runtime.GOMAXPROCS(0) < 2 {
		b.Skip("needs two cores")
	}
	dir := scenes(b, 100, 256)
	one, two, pair := newCost(), newCost(), math.Inf(1)
	twin := scenes(b, 100, 256)
	for b.Loop() {
		one.run(b, dir, "--jobs", "1")
		two.run(b, dir, "--jobs", "2")
		pair = min(pair, sideBySide(b, dir, twin))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(one.seconds/two.seconds, "speed-up")
	b.ReportMetric(2*one.seconds/pair, "ceiling")
	b.ReportMetric(100/two.seconds, "images/s")
}

// sideBySide returns the seconds that a one-job process for each folder takes.
func sideBySide(b *testing.B, dirs ...string) float64 {
	b.Helper()
	for _, dir := range dirs {
		check(b, os.RemoveAll(filepath.Join(dir, "out")))
	}
	var group errgroup.Group
	start := time.Now()
	for _, dir := range dirs {
		group.Go(parnesIn(dir, "run", "in", "-o", "out", "--quiet", "--jobs", "1").Run)
	}
	check(b, group.Wait())
	return time.Since(start).Seconds()
}
