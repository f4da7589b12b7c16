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

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"golang.org/x/sync/semaphore"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/samples"
)

const (
	// maxTransfers at once in each direction fill a link without starving any.
	maxTransfers = 8
	replyBatch   = 256
)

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

// A waiter is a job that has been sent.
type waiter struct {
	reply    chan reply
	fraction chan float64
	try      string // of the reply that counts; guarded by the batch's mu
}

func (l *link) openBatch(ctx context.Context) (*batch, error) {
	b := &batch{id: newID(), waiting: map[string]*waiter{}, downloads: semaphore.NewWeighted(maxTransfers)}
	err := l.retry(ctx, func(ctx context.Context) error {
		err := l.declare(ctx)
		if err == nil { // the lease comes first, or the store would look abandoned
			b.replies, err = l.js.CreateOrUpdateConsumer(ctx, replyStream, jetstream.ConsumerConfig{
				Durable: b.id, FilterSubject: replySubject(b.id), AckWait: pace.silence, InactiveThreshold: pace.lease,
			})
		}
		if err == nil {
			_, err = l.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: storePrefix + b.id})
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

// lost reports whether the batch is gone from the server, and if so ends it.
func (b *batch) lost(ctx context.Context) bool {
	if b.life.Err() == nil {
		if _, err := b.js.ObjectStore(ctx, b.bucket); isGone(err) || b.abandoned(ctx, b.id) {
			b.lose(errLost)
		}
	}
	return errors.Is(context.Cause(b.life), errLost)
}

// collect hands replies to their jobs until the batch ends. Its reading is what
// keeps the lease.
func (b *batch) collect() {
	for {
		online, err := b.await(b.life)
		if err != nil {
			return
		}
		ctx, cancel := within(b.life, online)
		if fetched, err := b.replies.Fetch(replyBatch, jetstream.FetchMaxWait(pace.beat)); err != nil || !b.dispatch(ctx, fetched) {
			if !b.lost(ctx) {
				sleep(ctx, firstBackoff)
			}
		}
		cancel()
	}
}

// dispatch reports whether there was any message.
func (b *batch) dispatch(ctx context.Context, fetched jetstream.MessageBatch) (some bool) {
	for {
		select {
		case <-ctx.Done():
			return some
		case msg, ok := <-fetched.Messages():
			if !ok {
				return some
			}
			some = true
			_ = msg.Ack() // if this is lost the reply comes again, and is passed over
			if r, err := decodeReply(msg.Data()); err == nil {
				b.deliver(r)
			}
		}
	}
}

// expect makes a job known to deliver and advance, until forget is called.
func (b *batch) expect(id string) (w *waiter, forget func()) {
	w = &waiter{reply: make(chan reply, 1), fraction: make(chan float64, 1)}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.waiting[id] = w
	return w, func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		delete(b.waiting, id)
	}
}

// deliver gives a job its first reply, and removes the outputs of any other try.
func (b *batch) deliver(r reply) {
	b.mu.Lock()
	w := b.waiting[r.ID]
	if w != nil && w.try == "" {
		w.try = r.Try
		w.reply <- r
	}
	counts := w != nil && w.try == r.Try
	b.mu.Unlock()
	if !counts {
		b.remove(b.life, r.objects()...)
	}
}

func (b *batch) advance(msg *nats.Msg) {
	var p progress
	if json.Unmarshal(msg.Data, &p) != nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if w := b.waiting[p.ID]; w != nil {
		select {
		case w.fraction <- p.Fraction:
		default:
		}
	}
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
	r, err := b.ask(ctx, req, w, j.Progress)
	if err != nil {
		return job.Result{}, err
	}
	defer b.remove(ctx, r.objects()...)
	r.reword(names)
	if err := r.verdict(j.Kind); err != nil {
		return job.Result{}, err
	}
	return r.Result, b.writeOutputs(ctx, j, r)
}

// ask publishes a request and waits for its reply.
func (b *batch) ask(ctx context.Context, req request, w *waiter, report func(fraction float64)) (reply, error) {
	data, err := json.Marshal(req)
	if err != nil {
		return reply{}, err
	}
	if err := b.publish(ctx, requestSubject(queueOf(b.Version), b.id), req.ID, data); err != nil {
		return reply{}, fmt.Errorf("cannot send the job: %w", err)
	}
	for {
		select {
		case r := <-w.reply:
			return r, nil
		case fraction := <-w.fraction:
			if report != nil {
				report(fraction)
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
