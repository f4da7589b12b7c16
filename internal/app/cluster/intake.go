package cluster

import (
	"context"
	"sync"
)

// An intake decides when a worker takes another job: one for each core, and a few
// more whose files travel while the cores work.
type intake struct {
	limit   int
	memory  int64
	changed chan struct{}

	mu sync.Mutex
	// held has the jobs that are not yet settled, and working those of them that
	// have or want a core, with their memory.
	held    map[string]bool
	working map[string]int64
	// full says that a job has waited here in vain since the last one ended.
	full bool
}

func newIntake(cores int, memory int64) *intake {
	return &intake{
		limit: cores + (cores+3)/4, memory: memory, changed: make(chan struct{}, 1),
		held: map[string]bool{}, working: map[string]int64{},
	}
}

// wait reports whether there was room before ctx ended. It has one caller.
func (in *intake) wait(ctx context.Context) bool {
	for ctx.Err() == nil && !in.hasRoom() {
		select {
		case <-in.changed:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

func (in *intake) hasRoom() bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	free := in.memory
	for _, need := range in.working {
		if free -= need; free < 0 {
			return false
		}
	}
	// Outputs that the network cannot carry away must not pile up.
	return len(in.working) < in.limit && len(in.held) < 2*in.limit && (!in.full || len(in.working) == 0)
}

// enter reports whether the job is new here.
func (in *intake) enter(id string, memory int64) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	if in.held[id] {
		return false
	}
	in.held[id], in.working[id] = true, memory
	return true
}

// vacate records that a job needs no core any more: because it has had one, or
// because it waited in vain.
func (in *intake) vacate(id string, inVain bool) {
	in.change(func() {
		delete(in.working, id)
		in.full = inVain
	})
}

func (in *intake) leave(id string) {
	in.change(func() {
		delete(in.working, id)
		delete(in.held, id)
	})
}

func (in *intake) change(apply func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	apply()
	select {
	case in.changed <- struct{}{}:
	default:
	}
}
