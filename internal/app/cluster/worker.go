package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// queueLife is how long the server keeps the consumer of a version without workers.
const queueLife = 24 * time.Hour

// A Machine does a worker's jobs. *job.Local is one.
type Machine interface {
	job.Executor
	// Limit returns the most memory that a job may need.
	Limit() int64
}

type worker struct {
	*link
	machine  Machine
	host     string
	scratch  *scratch
	intake   *intake
	draining context.Context
	// recent saves opening the store for each job of a run of the same batch.
	recent atomic.Pointer[store]
	// lastTry is held by a job on its last try until its reply is safe, so that no
	// other starts, and perhaps kills the worker, in the meantime.
	lastTry sync.Mutex
}

// Work does jobs on the machine until ctx ends. It then finishes those that have
// started, hands the others back and returns nil. It outlasts any outage.
func Work(ctx context.Context, c Config, machine Machine) error {
	host, _ := os.Hostname() // only a label
	l, err := connect(ctx, c, "parnes worker on "+host)
	if err != nil {
		return err
	}
	defer l.close()
	w := &worker{link: l, machine: machine, host: host, draining: ctx}
	w.intake = newIntake(machine.Slots(), machine.Limit())
	if w.scratch, err = newScratch(os.TempDir()); err != nil {
		return fmt.Errorf("cannot make a folder for the jobs' files: %w; set TMPDIR to one that can be written", err)
	}
	defer w.scratch.close()

	ctx, cancel := within(ctx, l.life)
	defer cancel()
	var queue jetstream.Consumer
	if c.Replicas > 1 { // also for streams that exist
		err = l.retry(ctx, func(ctx context.Context) error {
			_, err := l.declare(ctx)
			return err
		})
	}
	if err == nil {
		queue, err = w.join(ctx)
	}
	if w.draining.Err() != nil {
		return nil //nolint:nilerr // told to stop while it waited for the server
	}
	if err == nil {
		err = l.answerSurveys(profile{Host: host, Version: c.Version, Cores: machine.Slots(), Memory: machine.Limit()})
	}
	if err != nil {
		return err
	}
	c.notef("parnes %s is ready for jobs from %s (--jobs %d, --memory %s)",
		c.Version, c.Server, machine.Slots(), humanize.Bytes(uint64(machine.Limit())))

	var running sync.WaitGroup
	running.Go(func() {
		for l.tidy(ctx); sleep(ctx, pace.tidy); {
			l.tidy(ctx)
		}
	})
	err = w.take(ctx, queue, &running)
	cancel()
	if w.draining.Err() != nil {
		c.notef("stopping when the jobs in progress are done; a second signal stops at once")
		err = nil
		l.bear(pace.lease)
	}
	running.Wait()
	return err
}

// join returns the queue of this version, which it creates if need be.
func (w *worker) join(ctx context.Context) (queue jetstream.Consumer, err error) {
	name := queueOf(w.Version)
	err = w.retry(ctx, func(ctx context.Context) error {
		if queue, err = w.js.Consumer(ctx, requestStream, name); !isGone(err) {
			return err
		}
		if _, err := w.declare(ctx); err != nil {
			return err
		}
		// Deliveries are unlimited, since a job that is handed back has not been
		// tried. An attempt counts the tries.
		queue, err = w.js.CreateOrUpdateConsumer(ctx, requestStream, jetstream.ConsumerConfig{
			Durable: name, Description: "parnes " + w.Version, FilterSubject: requestSubject(name, "*"),
			AckWait: pace.silence, MaxAckPending: -1, MaxWaiting: maxCores, InactiveThreshold: queueLife,
		})
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("cannot join the queue: %w", err)
	}
	return queue, nil
}

// take starts a goroutine for each job that there is room for, until ctx ends.
func (w *worker) take(ctx context.Context, queue jetstream.Consumer, running *sync.WaitGroup) error {
	for w.intake.wait(ctx) {
		// The pull is left to expire, as a job on its way would wait for its silence.
		msg, err := queue.Next(jetstream.FetchMaxWait(pace.beat))
		if err == nil {
			w.accept(msg, running)
			continue
		}
		if !errors.Is(err, nats.ErrTimeout) {
			sleep(ctx, reconnectWait)
		}
		if queue, err = w.join(ctx); err != nil { // the server may have lost it
			return err
		}
	}
	return context.Cause(ctx)
}

func (w *worker) storeOf(ctx context.Context, batch string) (store, error) {
	if s := w.recent.Load(); s != nil && s.bucket == storePrefix+batch {
		return *s, nil
	}
	s, err := w.openStore(ctx, batch)
	if err == nil {
		w.recent.Store(&s)
	}
	return s, err
}

func (w *worker) accept(msg jetstream.Msg, running *sync.WaitGroup) {
	req, fault := decodeRequest(msg.Data())
	delivery, err := msg.Metadata()
	if req.ID == "" || err != nil {
		w.warnf("dropped a message: %v", cmp.Or(fault, err))
		_ = msg.Term()
		return
	}
	if !w.intake.enter(req.ID, req.Memory) {
		return // an outage hid its keep-alives, and the try in progress will settle it
	}
	a := &attempt{worker: w, msg: msg, request: req, deliveries: delivery.NumDelivered, fault: fault}
	running.Go(a.run)
}
