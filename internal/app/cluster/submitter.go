package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// A Submitter is the job.Executor that sends jobs to workers.
type Submitter struct {
	link       *link
	roster     roster
	background sync.WaitGroup

	mu    sync.Mutex
	batch *batch
}

// Dial connects to the server and opens a batch there. The caller must Close it.
func Dial(ctx context.Context, c Config) (*Submitter, error) {
	l, err := connect(ctx, c, "parnes submitter")
	if err != nil {
		return nil, err
	}
	l.bear(pace.outage)
	s := &Submitter{link: l, roster: roster{link: l}}
	s.background.Go(func() { l.end(s.roster.watch(l.life)) })
	s.background.Go(func() { l.tidy(l.life) })
	if _, err := s.current(ctx); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// Close withdraws unfinished jobs and removes the batch from the server.
func (s *Submitter) Close() {
	s.link.end(nil)
	if s.batch != nil && s.link.conn.IsConnected() {
		ctx, cancel := context.WithTimeout(context.Background(), dialTimeout)
		defer cancel()
		s.link.discard(ctx, s.batch.id)
	}
	s.link.close()
	s.background.Wait()
}

// Slots implements job.Executor. It grows as workers join.
func (s *Submitter) Slots() int { return 2*int(s.roster.cores.Load()) + spareSlots }

// Execute implements job.Executor.
func (s *Submitter) Execute(ctx context.Context, j job.Job) (job.Result, error) {
	j.Pending = s.roster.share(j.Pending)
	files, release, err := rereadable(j.Inputs)
	if err != nil {
		return job.Result{}, err
	}
	defer release()
	for range maxTries {
		b, err := s.current(ctx)
		if err != nil {
			return job.Result{}, job.FatalError{Err: err}
		}
		result, err := b.execute(ctx, j, files)
		switch {
		case err != nil && s.link.life.Err() != nil:
			return job.Result{}, job.FatalError{Err: context.Cause(s.link.life)}
		case err == nil || ctx.Err() != nil || !b.lost(ctx):
			return result, err
		}
	}
	return job.Result{}, job.FatalError{Err: fmt.Errorf(
		"the server at %s keeps losing the batch; check its storage, and run the same command again", s.link.Server)}
}

// current returns the batch, which it opens anew if the server has lost the last
// one: in a restart without its storage, or because the lease ran out.
func (s *Submitter) current(ctx context.Context) (*batch, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.batch != nil && !errors.Is(context.Cause(s.batch.life), errLost) {
		return s.batch, nil
	}
	if s.batch != nil {
		s.link.warnf("the server no longer has this batch; sending the unfinished jobs again")
		s.link.discard(ctx, s.batch.id) // what is left of it
	}
	b, err := s.link.openBatch(ctx)
	if err != nil {
		return nil, err
	}
	s.batch = b
	s.background.Go(b.collect)
	s.background.Go(b.watch)
	return b, nil
}

// rereadable returns the inputs with each pipe replaced by a temporary copy, since
// a transfer may have to start again.
func rereadable(inputs map[job.Role]string) (files map[job.Role]string, release func(), err error) {
	var copies []string
	release = func() {
		for _, path := range copies {
			_ = os.Remove(path)
		}
	}
	files = map[job.Role]string{}
	for role, path := range inputs {
		files[role] = path
		if info, err := os.Stat(path); err != nil || info.Mode()&(os.ModeNamedPipe|os.ModeSocket) == 0 {
			continue
		}
		file, err := os.CreateTemp("", "parnes-pipe-")
		if err == nil {
			files[role], copies = file.Name(), append(copies, file.Name())
			err = errors.Join(copyFrom(path, file), file.Close())
		}
		if err != nil {
			release()
			return nil, nil, err
		}
	}
	return files, release, nil
}

func copyFrom(path string, w io.Writer) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	_, err = io.Copy(w, file)
	return err
}
