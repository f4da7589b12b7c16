package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// replyBatch is the most replies that one pull asks for, unless the server allows fewer.
const replyBatch = 256

// A waiter is a job that is being sent, or has been.
type waiter struct {
	reply    chan reply
	progress chan progress
	// The rest is guarded by the batch's mu.
	sent time.Time // zero until the server has the request
	try  string    // of the reply that counts
}

// collect hands replies to their jobs until the batch ends. Its reading is what
// keeps the lease.
func (b *batch) collect() {
	size := min(replyBatch, cmp.Or(b.replies.CachedInfo().Config.MaxRequestBatch, replyBatch))
	for refusals := 0; ; {
		online, err := b.await(b.life)
		if err != nil {
			return
		}
		ctx, cancel := within(b.life, online)
		fetched, err := b.replies.Fetch(size, jetstream.FetchMaxWait(pace.beat))
		if err == nil {
			err = b.dispatch(ctx, fetched)
		}
		if err == nil || isAway(err) || ctx.Err() != nil || !b.conn.IsConnected() || b.lost(ctx) {
			refusals = 0
		} else if refusals++; refusals == maxFailures {
			b.end(fmt.Errorf("the server at %s refuses to hand over the results: %w", b.Server, err))
		}
		if refusals > 1 {
			size = 1 // in case its limit has been lowered
		}
		if err != nil {
			sleep(ctx, pace.beat)
		}
		cancel()
	}
}

// dispatch delivers the replies of one pull, and returns its error.
func (b *batch) dispatch(ctx context.Context, fetched jetstream.MessageBatch) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case msg, ok := <-fetched.Messages():
			if !ok {
				return fetched.Error()
			}
			_ = msg.Ack() // if this is lost the reply comes again, and is passed over
			if r, err := decodeReply(msg.Data()); err == nil {
				b.deliver(r)
			}
		}
	}
}

// watch keeps the jobs from waiting for ever for a part of the batch that is gone,
// or that stays out of reach. In a cluster each part may be on another server.
func (b *batch) watch() {
	var away absence
	for queued := time.Now(); sleep(b.life, pace.beat); {
		look, cancel := context.WithTimeout(b.life, pace.request)
		some, err := b.inspect(look)
		cancel()
		if isAway(err) && b.conn.IsConnected() {
			b.endure(&away, err)
		} else {
			away = absence{}
		}
		// A request leaves the queue only once its reply is stored, and a reply that
		// goes astray comes again after pace.silence.
		if some || err != nil || !b.awaitsSince(queued) {
			queued = time.Now()
		}
		if isGone(err) || time.Since(queued) > 2*pace.silence {
			b.lose(errLost)
		}
	}
}

// inspect asks after each part of the batch, and reports whether any job of it is queued.
func (b *batch) inspect(ctx context.Context) (queued bool, err error) {
	if _, err := b.js.Stream(ctx, streamOf(b.bucket)); err != nil {
		return false, err
	}
	if _, err := b.js.Consumer(ctx, replyStream, b.id); err != nil {
		return false, err
	}
	requests, err := b.js.Stream(ctx, requestStream)
	if err != nil {
		return false, err
	}
	_, err = requests.GetLastMsgForSubject(ctx, requestSubject(queueOf(b.Version), b.id))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return false, nil
	}
	return err == nil, err
}

// lost reports whether the batch is gone from the server, and if so ends it.
func (b *batch) lost(ctx context.Context) bool {
	if b.life.Err() == nil {
		if _, err := b.inspect(ctx); isGone(err) {
			b.lose(errLost)
		}
	}
	return errors.Is(context.Cause(b.life), errLost)
}

// awaitsSince reports whether a job that was sent before t has no reply.
func (b *batch) awaitsSince(t time.Time) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, w := range b.waiting {
		if w.try == "" && !w.sent.IsZero() && w.sent.Before(t) {
			return true
		}
	}
	return false
}

// expect makes a job known to deliver and advance, until forget is called.
func (b *batch) expect(id string) (w *waiter, forget func()) {
	w = &waiter{reply: make(chan reply, 1), progress: make(chan progress, 1)}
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
	if r, err := decodeReply(p.Reply); err == nil {
		b.deliver(r)
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if w := b.waiting[p.ID]; w != nil {
		select {
		case w.progress <- p:
		default:
		}
	}
}
