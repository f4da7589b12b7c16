package cluster

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/parnes-cs/parnes/internal/app/job"
)

const (
	// spareSlots are in flight beyond two jobs a core, one running and one on its way.
	spareSlots = 4
	maxCores   = 4096
	// A worker counts as absent after this many surveys without its answer.
	absentAfter = 3
)

// A roster is what a submitter knows of the workers.
type roster struct {
	*link
	cores   atomic.Int64 // the most that have answered one survey
	workers atomic.Int64 // in the last survey

	// These belong to watch.
	unanswered int
	stranger   *profile // a worker of another version
}

// watch surveys the workers until ctx ends, and tells the user when jobs wait in
// vain. It fails if workers are there but none of this version has ever been.
func (r *roster) watch(ctx context.Context) error {
	for ctx.Err() == nil {
		workers, stranger, err := r.count(ctx)
		if err != nil {
			sleep(ctx, pace.beat)
			continue
		}
		r.workers.Store(workers)
		if stranger != nil && r.stranger == nil && r.cores.Load() > 0 {
			r.warnf("%s, so it gets no jobs", r.mismatch(stranger))
			r.stranger = stranger
		}
		if workers > 0 {
			if r.unanswered >= absentAfter {
				r.notef("a worker has joined")
			}
			r.unanswered = 0
			continue
		}
		r.unanswered++
		if r.unanswered >= absentAfter && stranger != nil && r.cores.Load() == 0 {
			return job.FatalError{Err: fmt.Errorf("%s; install the same version on all machines", r.mismatch(stranger))}
		}
		if r.unanswered == absentAfter {
			r.warnf("no worker is connected; waiting for 'parnes worker --cluster %s'", r.Server)
		}
	}
	return nil
}

// count makes one survey.
func (r *roster) count(ctx context.Context) (workers int64, stranger *profile, err error) {
	var cores int64
	err = r.survey(ctx, pace.beat, func(p profile) bool {
		if p.Version != r.Version {
			stranger = &p
			return false
		}
		workers++
		r.workers.Store(max(r.workers.Load(), workers))
		cores = min(cores+int64(min(p.Cores, maxCores)), maxCores)
		r.cores.Store(max(r.cores.Load(), cores))
		return false
	})
	return workers, stranger, err
}

func (r *roster) mismatch(p *profile) string {
	return fmt.Sprintf("version mismatch: this is parnes %s, but the worker on %.80s is parnes %.80s",
		r.Version, p.Host, p.Version)
}

// share returns one worker's part of that many jobs, rounded up.
func (r *roster) share(jobs int) int {
	workers := max(1, int(r.workers.Load()))
	return (jobs + workers - 1) / workers
}
