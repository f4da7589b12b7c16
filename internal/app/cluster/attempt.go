package cluster

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sync/atomic"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// The reasons to end an attempt without a reply.
var (
	errBusy      = errors.New("this worker is busy")
	errTooLarge  = errors.New("another worker has more memory")
	errWithdrawn = errors.New("its submitter has gone")
)

// An attempt is one delivery of a job to a worker.
type attempt struct {
	*worker
	request
	msg        jetstream.Msg
	deliveries uint64
	fault      error // of the request

	files    store
	dir      string
	reply    reply
	last     bool          // it holds the worker's lastTry
	fraction atomic.Uint64 // the bits of a float64
	stage    atomic.Pointer[string]
}

// run settles the delivery: with a reply, or by handing the job back.
func (a *attempt) run() {
	ctx, cancel := context.WithCancelCause(a.life)
	defer cancel(nil)
	a.stage.Store(new(""))
	go a.keepAlive(ctx, cancel)
	a.reply = reply{ID: a.ID, Try: newID(), Counted: a.deliveries > 1}
	name := fmt.Sprintf("%.200s", a.Inputs[job.Input].Name)

	err := a.work(ctx)
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	passed := errors.Is(err, errBusy) || errors.Is(err, errTooLarge)
	gone := errors.Is(err, errWithdrawn) || isGone(err)
	if err != nil && !passed && !gone && a.deliveries >= maxTries {
		a.reply.Error, err = fmt.Sprintf("the worker on %s: %v", a.host, err), nil
	}
	if err == nil {
		err = a.send(ctx)
	}
	if a.last {
		a.lastTry.Unlock()
	}
	cancel(nil)
	a.intake.leave(a.ID) // before the job can come again

	// If one of these acknowledgements is lost, the job is delivered again.
	switch {
	case err == nil:
		_ = a.msg.Ack()
		a.log(name)
	case gone:
		a.discard(a.life, a.Batch) // all of it, so that a submitter that is still there sends it again
		_ = a.msg.Ack()
		a.notef("%s: dropped, as %v", name, errWithdrawn)
	case errors.Is(err, errBusy):
		_ = a.msg.Nak()
	case passed:
		_ = a.msg.NakWithDelay(pace.beat)
	default:
		_ = a.msg.NakWithDelay(pace.beat)
		a.warnf("%s: handed back: %v", name, err)
	}
}

func (a *attempt) log(name string) {
	if a.reply.Error == "" {
		a.notef("%s: done in %.3g s", name, a.reply.Result.Row.Seconds)
		return
	}
	var names []string
	for role, s := range a.Inputs {
		names = append(names, placeholder(role), s.Name)
	}
	a.reply.reword(names)
	a.notef("%s: failed: %s", name, a.reply.Error)
}

// keepAlive tells the server that the job is in hand and the submitter how far it
// is, and cancels it if the submitter has gone.
func (a *attempt) keepAlive(ctx context.Context, cancel context.CancelCauseFunc) {
	for sleep(ctx, pace.beat) {
		_ = a.msg.InProgress() // the next beat makes up for a lost one
		_ = a.tell(progress{ID: a.ID, Fraction: math.Float64frombits(a.fraction.Load()), Stage: *a.stage.Load()})
		look, done := context.WithTimeout(ctx, pace.beat)
		if a.abandoned(look, a.Batch) {
			cancel(errWithdrawn)
		}
		done()
	}
}

// tell sends the submitter a message that the server does not store.
func (a *attempt) tell(p progress) error {
	data, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return a.conn.Publish(progressSubject(a.Batch), data)
}

// work fills in the reply, also for a job that fails. An error is this worker's
// or the server's, so another try may do better.
func (a *attempt) work(ctx context.Context) (err error) {
	if a.fault != nil {
		a.reply.Error = fmt.Sprintf("the worker on %s refused the job: %v", a.host, a.fault)
		return nil
	}
	if a.Memory > a.machine.Limit() && a.fitsElsewhere(ctx) {
		return errTooLarge
	}
	if a.files, err = a.storeOf(ctx, a.Batch); err != nil {
		return err
	}
	tries, err := a.triesSoFar(ctx)
	if err != nil {
		return err
	}
	if tries >= maxTries {
		a.reply.Error = fmt.Sprintf("given up after %d tries, each of which ended with the loss of its worker; "+
			"see the workers' logs, and lower their --memory if the system killed them", maxTries)
		return nil
	}
	if a.dir, err = a.scratch.folder(); err != nil {
		return err
	}
	defer os.RemoveAll(a.dir) //nolint:errcheck // it goes with the scratch folder at the latest
	paths := a.inputPaths(a.dir)
	for role, s := range a.Inputs {
		if s.Object == "" {
			continue
		}
		if err := writeFile(paths[role], func(w io.Writer) error { return a.files.get(ctx, s.Object, w) }); err != nil {
			a.reply.Missing = isMissing(err)
			return fmt.Errorf("cannot fetch the %s: %w", role, err)
		}
	}
	if err := a.compute(ctx, paths, tries); err != nil {
		return err
	}
	for _, role := range a.reply.Outputs {
		if err := a.files.putFile(ctx, a.reply.outputObject(role), outputPath(a.dir, role)); err != nil {
			return fmt.Errorf("cannot store the %s: %w", role, err)
		}
	}
	return nil
}

func (a *attempt) fitsElsewhere(ctx context.Context) (fits bool) {
	a.intake.vacate(a.ID, false)
	err := a.survey(ctx, absentAfter*pace.beat, func(p profile) bool {
		fits = p.Version == a.Version && p.Memory >= a.Memory
		return fits
	})
	return fits || err != nil
}

func (a *attempt) send(ctx context.Context) error {
	data, err := json.Marshal(a.reply)
	if err == nil && int64(len(data)) > a.conn.MaxPayload()/2 {
		err = errors.New("it is too long for a message")
	}
	if err != nil { // every try would end so
		a.reply.Result, a.reply.Error = job.Result{}, "cannot report the result: "+err.Error()
		data, _ = json.Marshal(a.reply)
	}
	if err = a.publish(ctx, replySubject(a.Batch), a.reply.Try, data); isFull(err) {
		// Only the reply lets the submitter make room. If it is lost, the job is sent again.
		return a.tell(progress{ID: a.ID, Reply: data})
	}
	return err
}

func writeFile(path string, content func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	buffer := bufio.NewWriterSize(file, 64<<10)
	if err = content(buffer); err == nil {
		err = buffer.Flush()
	}
	return cmp.Or(err, file.Close())
}
