package batch

import (
	"context"
	"errors"
	"io"
	"sync"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

// attempt settles one task. It returns only those errors that end the batch.
func (b Batch) attempt(ctx context.Context, task Task, meter *meter) (Outcome, error) {
	if err := ctx.Err(); err != nil {
		return Outcome{}, err
	}
	j := job.Job{Spec: task.Spec, Inputs: task.Inputs, Pending: meter.pending()}
	running := meter.start(task)
	if meter.report != nil {
		j.Progress, j.Stage = running.advance, running.enter
	}
	var outcome Outcome
	err := task.Err
	switch {
	case err != nil:
	case b.Folder == nil:
		outcome.Result, err = b.runLoose(ctx, task, j)
		err = explainFullDisk(err)
	default:
		outcome, err = b.runInFolder(ctx, task, j)
		err = b.Folder.explain(err)
	}
	switch {
	case err == nil:
		outcome.Row.Output = task.Outputs[job.Output]
		outcome.Row.Trial, outcome.Row.Warnings = task.Trial, outcome.Warnings
	case ctx.Err() != nil:
		return Outcome{}, ctx.Err()
	case errors.As(err, new(job.FatalError)):
		return Outcome{}, err
	default:
		outcome = Outcome{Result: job.Result{Row: job.Row{Error: err.Error()}}}
	}
	outcome.Task = task
	outcome.Row.Input = task.Inputs[job.Input]
	running.finish(err == nil && !outcome.Skipped)
	return outcome, nil
}

// runLoose runs a task of which no record is kept.
func (b Batch) runLoose(ctx context.Context, task Task, j job.Job) (job.Result, error) {
	store := func(path string, content func(io.Writer) error) (digest, error) {
		return digest{}, atomicfile.Write(path, func(file io.Writer) error { return content(interruptible{ctx, file}) })
	}
	return b.execute(ctx, j, &outputs{task.Outputs, store, map[job.Role]digest{}})
}

// runInFolder finds the task's result in the journal, or else runs and journals it.
func (b Batch) runInFolder(ctx context.Context, task Task, j job.Job) (Outcome, error) {
	f := b.Folder
	key, outcome, err := f.lookUp(task)
	if err != nil || outcome.Skipped {
		return outcome, err
	}
	for _, path := range task.Outputs {
		if err := f.prepare(path); err != nil {
			return Outcome{}, err
		}
	}
	// A job has read its inputs by the time that it writes.
	verify := sync.OnceValue(func() error { return f.inputs.verify(task) })
	store := func(path string, content func(io.Writer) error) (digest, error) {
		if err := verify(); err != nil {
			return digest{}, err
		}
		if err := f.prepare(path); err != nil { // its subfolder may have gone meanwhile
			return digest{}, err
		}
		return f.write(ctx, path, content)
	}
	files := &outputs{task.Outputs, store, map[job.Role]digest{}}
	outcome.Result, err = b.execute(ctx, j, files)
	if ctx.Err() != nil && err != nil {
		return Outcome{}, err
	}
	if changed := verify(); changed != nil { // also the likely cause of any other error
		return Outcome{}, changed
	}
	if err == nil {
		err = f.present()
	}
	if err == nil {
		err = f.journal.add(record{Key: key, Version: f.version, Result: outcome.Result, Outputs: files.sums})
	}
	return outcome, err
}

func (b Batch) execute(ctx context.Context, j job.Job, files *outputs) (job.Result, error) {
	if err := files.checkWritable(); err != nil {
		return job.Result{}, err
	}
	j.Write = files.write
	result, err := b.Executor.Execute(ctx, j)
	if err == nil && result.Row.Sampling == nil {
		err = errors.New("the job ended without a result")
	}
	return result, err
}
