// Package batch turns files and folders into jobs, runs them through an
// executor, and keeps the output folder: its files, its journal of finished
// work and its table of results.
package batch

import (
	"context"
	"errors"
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
	// Index is the task's place in the batch, from 0.
	Index int
}

// A Batch is a sequence of tasks and the means to run them.
type Batch struct {
	// Tasks is iterated more than once. It is never held in memory.
	Tasks    iter.Seq[Task]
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

// Run does the tasks. A task's failure goes to Report and the rest go on; an
// error means that the batch was cut short.
func (b Batch) Run(ctx context.Context) error {
	if b.Folder == nil {
		return b.run(ctx, func(job.Row) error { return nil })
	}
	return b.Folder.writeResults(func(add func(job.Row) error) error { return b.run(ctx, add) })
}

func (b Batch) run(parent context.Context, add func(job.Row) error) error {
	type numbered struct {
		index int
		task  Task
	}
	meter := newMeter(b.Tasks, b.Progress)
	var failures Repeats
	order := inOrder(func(o Outcome) error {
		if o.Row.Error != "" && failures.Seen(o.Row.Input, o.Row.Error) {
			return nil
		}
		b.Report(o)
		return add(o.Row)
	})
	queue := make(chan numbered)
	group, ctx := errgroup.WithContext(parent)
	serve := func() error {
		for next := range queue {
			outcome, err := b.attempt(ctx, next.task, meter)
			if err == nil {
				outcome.Index = next.index
				err = order(outcome)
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
		index, slots := 0, 0
		for task := range b.Tasks {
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

// attempt settles one task. It returns only those errors that end the batch.
func (b Batch) attempt(ctx context.Context, task Task, meter *meter) (Outcome, error) {
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	advance, finish := meter.start(task)
	outcome, err := b.settle(ctx, task, job.Job{Spec: task.Spec, Inputs: task.Inputs, Progress: advance, Pending: meter.pending()})
	switch {
	case err == nil:
		outcome.Row.Output = task.Outputs[job.Output]
		outcome.Row.Trial = task.Trial
	case ctx.Err() != nil:
		return Outcome{}, ctx.Err()
	case errors.As(err, new(job.FatalError)):
		return Outcome{}, err
	case diskFull(err):
		return Outcome{}, explainFullDisk(err)
	default:
		outcome = Outcome{Result: job.Result{Row: job.Row{Error: err.Error()}}}
	}
	outcome.Task = task
	outcome.Row.Input = task.Inputs[job.Input]
	finish(err == nil && !outcome.Skipped)
	return outcome, nil
}

// settle finds the task's result in the journal, or else runs and journals it.
func (b Batch) settle(ctx context.Context, task Task, j job.Job) (Outcome, error) {
	if task.Err != nil {
		return Outcome{}, task.Err
	}
	var key digest
	if b.Folder != nil {
		var err error
		if key, err = b.Folder.fingerprint(task); err != nil {
			return Outcome{}, err
		}
		if result, ok := b.Folder.finished(key, task); ok {
			return Outcome{Result: result, Skipped: true}, nil
		}
	}
	files := &outputs{paths: task.Outputs, folder: b.Folder}
	if err := files.prepare(); err != nil {
		return Outcome{}, err
	}
	j.Write = files.writer(ctx)
	result, err := b.Executor.Execute(ctx, j)
	if err == nil && result.Row.Sampling == nil {
		err = errors.New("the job ended without a result")
	}
	if err == nil && b.Folder != nil {
		err = b.Folder.journal.add(record{Key: key, Result: result, Outputs: files.sums})
	}
	return Outcome{Result: result}, err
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
