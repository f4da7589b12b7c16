package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/samples"
)

// maxTransfers at once in each direction fill a link without starving any.
const maxTransfers = 8

var errLost = errors.New("the server has lost the batch")

// A batch is one submitter's part of the server.
type batch struct {
	store
	id      string
	replies jetstream.Consumer
	// life ends with the link, or with errLost.
	life      context.Context
	lose      context.CancelCauseFunc
	uploads   *uploads
	downloads *semaphore.Weighted

	mu      sync.Mutex
	waiting map[string]*waiter // by the job's ID, until its outputs are written
}

func (l *link) openBatch(ctx context.Context) (*batch, error) {
	b := &batch{id: newID(), waiting: map[string]*waiter{}, downloads: semaphore.NewWeighted(maxTransfers)}
	err := l.retry(ctx, func(ctx context.Context) error {
		replicas, err := l.declare(ctx)
		if err == nil { // the lease comes first, or the store would look abandoned
			b.replies, err = l.js.CreateOrUpdateConsumer(ctx, replyStream, jetstream.ConsumerConfig{
				Durable: b.id, FilterSubject: replySubject(b.id), AckWait: pace.silence, InactiveThreshold: pace.lease,
			})
		}
		if err == nil {
			err = l.createStore(ctx, b.id, replicas)
		}
		return err
	})
	if err == nil {
		b.store, err = l.openStore(ctx, b.id)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open a batch: %w", err)
	}
	b.uploads = newUploads(b.store)
	reports, err := l.conn.Subscribe(progressSubject(b.id), b.advance)
	if err != nil {
		return nil, err
	}
	b.life, b.lose = context.WithCancelCause(l.life)
	context.AfterFunc(b.life, func() { _ = reports.Unsubscribe() })
	return b, nil
}

// execute sends a job whose inputs are to be read from files, waits for it and
// writes its outputs.
func (b *batch) execute(ctx context.Context, j job.Job, files map[job.Role]string) (job.Result, error) {
	ctx, cancel := within(ctx, b.life)
	defer cancel()
	req := request{Batch: b.id, ID: newID(), Spec: j.Spec, Inputs: map[job.Role]source{}, Pending: j.Pending}
	req.Memory, _ = job.Job{Spec: j.Spec, Inputs: files}.Memory()
	var names []string
	for role, path := range j.Inputs {
		names = append(names, placeholder(role), path)
		if name, ok := job.SampleName(path); ok && takesSamples(role) {
			if !slices.Contains(samples.Names(), name) {
				_, err := samples.Load(name)
				return job.Result{}, err
			}
			req.Inputs[role] = source{Name: name}
			continue
		}
		object, release, err := b.uploads.acquire(ctx, files[role])
		if err != nil {
			return job.Result{}, fmt.Errorf("cannot send %s: %w", path, err)
		}
		defer release()
		req.Inputs[role] = source{Object: object, Name: filepath.Base(path)}
	}
	w, forget := b.expect(req.ID)
	defer forget()
	r, err := b.ask(ctx, req, w, j)
	if err != nil {
		return job.Result{}, err
	}
	defer b.remove(ctx, r.objects()...)
	r.reword(names)
	if err = r.verdict(j.Kind); err == nil {
		err = b.writeOutputs(ctx, j, r)
	}
	if err != nil && r.Missing || isMissing(err) { // the store's server is back without its storage
		b.lose(errLost)
	}
	return r.Result, err
}

// ask publishes a request and waits for its reply.
func (b *batch) ask(ctx context.Context, req request, w *waiter, j job.Job) (reply, error) {
	data, err := json.Marshal(req)
	if err != nil {
		return reply{}, err
	}
	if err := b.publish(ctx, requestSubject(queueOf(b.Version), b.id), req.ID, data); err != nil {
		return reply{}, fmt.Errorf("cannot send the job: %w", err)
	}
	b.mu.Lock()
	w.sent = time.Now()
	b.mu.Unlock()
	for {
		select {
		case r := <-w.reply:
			return r, nil
		case p := <-w.progress:
			if j.Progress != nil {
				j.Progress(p.Fraction)
			}
			if j.Stage != nil {
				j.Stage(p.Stage)
			}
		case <-ctx.Done():
			return reply{}, context.Cause(ctx)
		}
	}
}

// writeOutputs fetches the outputs that the job asked for, whatever the reply lists.
func (b *batch) writeOutputs(ctx context.Context, j job.Job, r reply) error {
	if err := b.downloads.Acquire(ctx, 1); err != nil {
		return err
	}
	defer b.downloads.Release(1)
	for _, role := range slices.Sorted(maps.Keys(j.Outputs)) {
		if err := j.Write(role, func(w io.Writer) error { return b.get(ctx, r.outputObject(role), w) }); err != nil {
			return err
		}
	}
	return nil
}
