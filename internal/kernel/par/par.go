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
	shares []share // one for each worker
	wake   chan struct{}

	task    func(worker, i int)
	round   atomic.Int64 // calls of Do so far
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
	t := &Team{shares: make([]share, workers), wake: make(chan struct{}, workers-1)}
	for w := 1; w < workers; w++ {
		go t.help(w)
	}
	return t
}

// ForPass starts a team for a single pass over n elements: a core for each
// million, which repays starting it.
func ForPass(n int) *Team { return New(1 + n>>20) }

// Workers returns the team's size: the number of scratch areas a task needs.
func (t *Team) Workers() int {
	if t == nil {
		return 1
	}
	return len(t.shares)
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
	t.pending.Store(int64(n))
	workers := len(t.shares)
	for w := range t.shares {
		t.shares[w].set(w*n/workers, (w+1)*n/workers)
	}
	t.round.Add(1)
	for range min(workers, n) - 1 {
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

// rangeLength is the number of elements that Ranges hands out at a time.
const rangeLength = 1 << 15

// Ranges calls body on ranges that together make [0, n). It allocates, so it
// suits the steps before and after an iteration.
func (t *Team) Ranges(n int, body func(lo, hi int)) {
	t.Do((n+rangeLength-1)/rangeLength, func(_, i int) { body(i*rangeLength, min((i+1)*rangeLength, n)) })
}

func (t *Team) help(worker int) {
	var seen int64
	for range t.wake {
		for idle := 0; idle < spins; idle++ {
			if round := t.round.Load(); round != seen {
				t.drain(worker)
				seen, idle = round, 0
			}
		}
	}
}

// drain runs the worker's share and then what is left of the others'. A claimed
// piece keeps Do from returning, so task belongs to the same call as the claim.
func (t *Team) drain(worker int) {
	var done int64
	for k := range t.shares {
		s := &t.shares[(worker+k)%len(t.shares)]
		for i, ok := s.claim(k == 0); ok; i, ok = s.claim(k == 0) {
			t.run(worker, i)
			done++
		}
	}
	t.pending.Add(-done)
}

func (t *Team) run(worker, i int) {
	defer func() {
		if cause := recover(); cause != nil {
			text := fmt.Sprintf("%v\n%s", cause, debug.Stack())
			t.failure.Store(&text)
		}
	}()
	t.task(worker, i)
}
