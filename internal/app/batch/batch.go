// Package batch turns files and folders into jobs, runs them through an
// executor, and keeps the output folder: its files, its journal of finished
// work and its table of results.
package batch

import (
	"context"
	"iter"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// slotsInterval is how soon a batch notices that its executor has grown.
const slotsInterval = 100 * time.Millisecond

// A Task is a job with the paths of its outputs.
type Task struct {
	Spec    job.Spec
	Inputs  map[job.Role]string
	Outputs map[job.Role]string
	// Name tells the task's input from others with the same content, wherever
	// the command is run from.
	Name string
	// Trial, if not nil, is added to the row.
	Trial *job.Trial
	// Pixels weighs the task in the estimate of the time left.
	Pixels int
	// Err, if not nil, fails the task without running it.
	Err error
}

// An Outcome is how a task ended. A failure is in the row's Error.
type Outcome struct {
	job.Result
	Task    Task
	Skipped bool // an earlier run did the work; the row is that run's
	// Inherited says that the earlier run was the first release's.
	Inherited bool
	// Index is the task's place, from 0, among the Total planned so far.
	Index, Total int
}

// A Batch is a sequence of tasks and the means to run them.
type Batch struct {
	// Tasks is iterated more than once. It is never held in memory.
	Tasks iter.Seq[Task]
	// More, if not nil, is asked for further tasks whenever all have been
	// reported, until it has none.
	More     func() []Task
	Executor job.Executor
	// Folder, if not nil, holds all outputs, lets finished tasks be skipped and
	// gets the table of results.
	Folder *Folder
	// Report is called for each task, in their order and one call at a time.
	// An input that fails in one way for many tasks, as a bad file does in a
	// sweep, is reported for the first of them only.
	Report func(Outcome)
	// Progress, if not nil, is called as work proceeds, one call at a time.
	Progress func(Progress)
}

// A CutShort is the error of a batch that ended before its last task.
type CutShort struct {
	Err error
	// Finished counts the tasks that were settled, of Total.
	Finished, Total int
}

func (e CutShort) Error() string { return e.Err.Error() }

func (e CutShort) Unwrap() error { return e.Err }

// Run does the tasks. A task's failure goes to Report and the rest go on; an
// error ends the batch, and is a CutShort if tasks were left.
func (b Batch) Run(ctx context.Context) error {
	if b.Folder == nil {
		return b.rounds(ctx, func(job.Row) error { return nil })
	}
	return b.Folder.writeResults(ctx, func(add func(job.Row) error) error { return b.rounds(ctx, add) })
}

// rounds does Tasks, and then whatever More asks for.
func (b Batch) rounds(ctx context.Context, add func(job.Row) error) error {
	meter := newMeter(b.Progress)
	var failures Repeats
	deliver := inOrder(func(o Outcome) error {
		if o.Row.Error != "" && failures.Seen(o.Row.Input, o.Row.Error) {
			return nil
		}
		b.Report(o)
		return add(o.Row)
	})
	for tasks := b.Tasks; meter.plan(tasks); tasks = slices.Values(b.More()) {
		if err := b.round(ctx, tasks, meter, deliver); err != nil {
			return CutShort{err, meter.finished, meter.tasks}
		}
		if b.More == nil {
			break
		}
	}
	return nil
}

func (b Batch) round(parent context.Context, tasks iter.Seq[Task], meter *meter, deliver func(Outcome) error) error {
	type numbered struct {
		index int
		task  Task
	}
	index, total := meter.finished, meter.tasks
	queue := make(chan numbered)
	group, ctx := errgroup.WithContext(parent)
	serve := func() error {
		for next := range queue {
			outcome, err := b.attempt(ctx, next.task, meter)
			if err == nil {
				outcome.Index, outcome.Total = next.index, total
				err = deliver(outcome)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	group.Go(func() error {
		defer close(queue)
		recount := time.NewTicker(slotsInterval)
		defer recount.Stop()
		slots := 0
		for task := range tasks {
			for due := index; due == index; {
				if slots < b.Executor.Slots() {
					slots++
					group.Go(serve)
				}
				select {
				case queue <- numbered{index, task}:
					index++
				case <-recount.C:
				case <-ctx.Done():
					return ctx.Err()
				}
			}
		}
		return nil
	})
	return group.Wait()
}

// Repeats remembers what has been said about the latest input.
type Repeats struct {
	input string
	said  []string
}

// Seen records a text about an input, and reports whether it is a repeat.
func (r *Repeats) Seen(input, text string) bool {
	if input != r.input {
		r.input, r.said = input, nil
	}
	if slices.Contains(r.said, text) {
		return true
	}
	r.said = append(r.said, text)
	return false
}

// inOrder returns a function that takes outcomes in any order,
// from any goroutine, and hands them on in order.
func inOrder(deliver func(Outcome) error) func(Outcome) error {
	var mu sync.Mutex
	early := map[int]Outcome{}
	next := 0
	return func(o Outcome) error {
		mu.Lock()
		defer mu.Unlock()
		early[o.Index] = o
		for {
			due, ok := early[next]
			if !ok {
				return nil
			}
			delete(early, next)
			next++
			if err := deliver(due); err != nil {
				return err
			}
		}
	}
}
