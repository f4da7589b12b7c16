package cluster

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// triesSoFar returns how often the job has been started. The first delivery is
// taken for a try, so that only later ones need to keep count.
func (a *attempt) triesSoFar(ctx context.Context) (int, error) {
	if !a.reply.Counted {
		return 0, nil
	}
	var count bytes.Buffer
	if err := a.files.get(ctx, triesObject(a.ID), &count); errors.Is(err, jetstream.ErrObjectNotFound) {
		return 1, nil
	} else if err != nil {
		return 0, err
	}
	return strconv.Atoi(count.String())
}

// compute runs the job, unless it has to wait so long that another worker might
// be quicker.
func (a *attempt) compute(ctx context.Context, paths map[job.Role]string, tries int) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	impatient := time.AfterFunc(pace.queued, func() { cancel(errBusy) })
	defer impatient.Stop()
	var trouble error // not the job's own
	result, err := a.machine.Execute(ctx, job.Job{
		Spec: a.Spec, Inputs: paths, Pending: a.Pending,
		// A job that kills workers must not take the blameless to their last try.
		Alone:    tries == maxTries-1,
		Progress: func(fraction float64) { a.fraction.Store(math.Float64bits(fraction)) },
		Stage:    func(name string) { a.stage.Store(&name) },
		Start: func() error {
			trouble = errBusy
			if impatient.Stop() && a.draining.Err() == nil {
				trouble = a.begin(ctx, tries)
			}
			return trouble
		},
		Write: func(role job.Role, content func(io.Writer) error) error {
			err := writeFile(outputPath(a.dir, role), content)
			if errors.As(err, new(*os.PathError)) {
				trouble = err
			}
			a.reply.Outputs = append(a.reply.Outputs, role)
			return err
		},
	})
	trouble = cmp.Or(context.Cause(ctx), trouble)
	a.intake.vacate(a.ID, errors.Is(trouble, errBusy))
	if a.reply.Result = result; err != nil {
		a.reply.Error, a.reply.Outputs = err.Error(), nil
	}
	var pairs []string
	for role, path := range paths {
		pairs = append(pairs, path, placeholder(role))
	}
	a.reply.reword(pairs)
	return trouble
}

// begin is the last step before the job runs.
func (a *attempt) begin(ctx context.Context, tries int) error {
	a.lastTry.Lock()
	if a.last = tries == maxTries-1; !a.last {
		a.lastTry.Unlock()
	}
	if !a.reply.Counted {
		return nil
	}
	return a.files.put(ctx, triesObject(a.ID), strings.NewReader(strconv.Itoa(tries+1)))
}
