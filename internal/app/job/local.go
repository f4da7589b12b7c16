package job

import (
	"context"
	"fmt"
	"runtime"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/semaphore"
)

// Local is the Executor that works in this process, within a number of cores
// and a memory limit.
type Local struct {
	cores  int
	limit  int64 // for any one job
	budget int64 // for jobs side by side; leaves room for errors in their estimates
	slots  *semaphore.Weighted
	memory *semaphore.Weighted
}

// NewLocal returns an executor for that many cores and bytes. Zero means all
// cores, and the memory that is available now.
func NewLocal(cores int, memory int64) *Local {
	if usable := runtime.GOMAXPROCS(0); cores < 1 || cores > usable {
		cores = usable
	}
	if memory < 1 {
		memory = availableMemory()
	}
	budget := memory - memory/5
	return &Local{
		cores: cores, limit: memory, budget: budget,
		slots:  semaphore.NewWeighted(int64(cores)),
		memory: semaphore.NewWeighted(budget),
	}
}

// Limit returns the memory limit in bytes.
func (l *Local) Limit() int64 { return l.limit }

// Slots returns the number of cores.
func (l *Local) Slots() int { return l.cores }

// Execute implements Executor. It refuses a job that would not fit even alone.
func (l *Local) Execute(ctx context.Context, j Job) (Result, error) {
	need, samples := j.Memory()
	// The estimate covers the costliest sensing and ratio. Usual ones take about
	// half of it, so a job that may well fit is tried, alone.
	if likely := need / 5 * 3; likely > l.limit {
		return Result{}, fmt.Errorf("needs about %s of memory, but the limit is %s; use a smaller image, or raise --memory",
			humanize.Bytes(uint64(likely)), humanize.Bytes(uint64(l.limit)))
	}
	if need > l.budget || j.Alone {
		need = l.budget
	}
	if err := l.slots.Acquire(ctx, 1); err != nil {
		return Result{}, err
	}
	defer l.slots.Release(1)
	if err := l.memory.Acquire(ctx, need); err != nil {
		return Result{}, err
	}
	defer l.memory.Release(need)
	if j.Start != nil {
		if err := j.Start(); err != nil {
			return Result{}, err
		}
	}
	defer limitGarbage(samples)()
	return do(ctx, j, l.share(need, j.Pending))
}

// share returns a job's cores. One core each is the most efficient, so a job
// gets more only where memory or the end of the batch would leave them idle.
func (l *Local) share(need int64, pending int) int {
	together := int(min(int64(l.cores), l.budget/need))
	if pending > 0 {
		together = min(together, pending)
	}
	return l.cores / together
}
