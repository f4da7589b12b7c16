// Package par runs the pieces of one numerical step on several cores without
// allocating.
//
// Results stay independent of the number of cores when callers cut the work
// into pieces that depend on the problem alone, and add partial sums in piece
// order.
package par

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// spins is how often an idle member polls before it sleeps. Steps follow each
// other within microseconds, and waking a sleeping thread takes longer.
const spins = 1 << 15

// A Team is a fixed set of goroutines. A nil *Team is valid and works on the
// calling goroutine. A Team serves one caller at a time.
type Team struct {
	helpers int
	wake    chan struct{}

	task    func(worker, i int)
	total   atomic.Int64
	left    atomic.Int64 // pieces nobody has claimed
	pending atomic.Int64 // pieces not finished
	failure atomic.Pointer[string]
}

// New starts a team of the given size, the caller included, but no larger than
// the number of usable cores, which is also what a size below 1 means.
func New(workers int) *Team {
	if cores := runtime.GOMAXPROCS(0); workers < 1 || workers > cores {
		workers = cores
	}
	if workers == 1 {
		return nil
	}
	t := &Team{helpers: workers - 1, wake: make(chan struct{}, workers-1)}
	for w := 1; w < workers; w++ {
		go t.help(w)
	}
	return t
}

// Workers returns the team's size: the number of scratch areas a task needs.
func (t *Team) Workers() int {
	if t == nil {
		return 1
	}
	return t.helpers + 1
}

// Close ends the team's goroutines.
func (t *Team) Close() {
	if t != nil {
		close(t.wake)
	}
}

// Do calls task for each i in [0, n) and returns when all calls have. Calls
// that overlap in time get different workers in [0, Workers()). A task must not
// call Do. A panic in a task is raised again on the caller.
//
// The task escapes to the heap, so hot loops bind theirs once, at plan time.
func (t *Team) Do(n int, task func(worker, i int)) {
	if t == nil || n <= 1 {
		for i := range n {
			task(0, i)
		}
		return
	}
	t.task = task
	t.total.Store(int64(n))
	t.pending.Store(int64(n))
	t.left.Store(int64(n))
	for range min(t.helpers, n-1) {
		select {
		case t.wake <- struct{}{}:
		default:
		}
	}
	t.drain(0)
	for i := 0; t.pending.Load() > 0; i++ {
		if i > spins {
			runtime.Gosched()
		}
	}
	t.task = nil
	if failure := t.failure.Swap(nil); failure != nil {
		panic(*failure)
	}
}

func (t *Team) help(worker int) {
	for range t.wake {
		for idle := 0; idle < spins; idle++ {
			if t.left.Load() > 0 {
				t.drain(worker)
				idle = 0
			}
		}
	}
}

// drain claims and runs pieces until none is left. A claimed piece keeps Do
// from returning, so task and total belong to the same call as the claim.
func (t *Team) drain(worker int) {
	for {
		left := t.left.Load()
		if left == 0 {
			return
		}
		if t.left.CompareAndSwap(left, left-1) {
			t.run(worker, int(t.total.Load()-left))
		}
	}
}

func (t *Team) run(worker, i int) {
	defer func() {
		if cause := recover(); cause != nil {
			text := fmt.Sprintf("%v\n%s", cause, debug.Stack())
			t.failure.Store(&text)
		}
		t.pending.Add(-1)
	}()
	t.task(worker, i)
}
