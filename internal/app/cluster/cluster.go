// Package cluster runs jobs on other machines through a NATS server with
// JetStream. A Submitter is the job.Executor of a batch; Work does the jobs.
//
// The server holds:
//
//   - one work-queue stream of requests, with a consumer for each version of the
//     program, so that a worker never sees another version's job;
//   - one stream of replies, with a consumer for each submitter. The server
//     deletes a consumer that nobody reads, so it is also the submitter's lease;
//   - an object store for each submitter, with its inputs and outputs. Anyone
//     may delete a store whose lease has ended.
//
// A job is done at least once, and the first reply counts. Messages name roles
// and objects, never paths.
package cluster

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"
)

const (
	requestStream = "PARNES_JOBS"
	replyStream   = "PARNES_RESULTS"
	storePrefix   = "parnes-batch-"
	surveySubject = "parnes.workers"
)

func requestSubject(queue, batch string) string { return "parnes.jobs." + queue + "." + batch }
func replySubject(batch string) string          { return "parnes.results." + batch }
func progressSubject(batch string) string       { return "parnes.progress." + batch }

// queueOf turns a version into one token of a subject.
func queueOf(version string) string { return fmt.Sprintf("%.8x", sha256.Sum256([]byte(version))) }

// maxTries bounds how often a job is started.
const maxTries = 3

// A timing holds the intervals of the protocol.
type timing struct {
	beat    time.Duration // between keep-alives, surveys and looks at a lease
	silence time.Duration // without a keep-alive, until a job goes to another worker
	queued  time.Duration // for a job to start on a busy worker, until it is handed back
	request time.Duration // for the server to answer
	lease   time.Duration // without a submitter, until its batch is abandoned
	tidy    time.Duration // between a worker's searches for abandoned batches
	outage  time.Duration // without a server, until a submitter gives up
}

// pace is a variable so that tests can shorten it.
var pace = timing{
	beat: time.Second, silence: 15 * time.Second, queued: 2 * time.Second, request: 30 * time.Second,
	lease: time.Minute, tidy: 30 * time.Second, outage: 5 * time.Minute,
}

// Config is what submitters and workers both need.
type Config struct {
	Server Server
	// Version is that of the program. Jobs go only to workers of the same one.
	Version string
	// Replicas is the least number of servers that keep a copy of the streams, and
	// so of the stores. With 0, new streams get one and others keep theirs.
	Replicas int
	// Note and Warn get lines for the user, from any goroutine.
	Note, Warn func(string)
}

func (c Config) notef(format string, args ...any) { c.Note(fmt.Sprintf(format, args...)) }
func (c Config) warnf(format string, args ...any) { c.Warn(fmt.Sprintf(format, args...)) }

// sleep waits for d, and reports whether ctx lasted that long.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// within returns a context that also ends with outer, and then for its cause.
func within(ctx, outer context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	stop := context.AfterFunc(outer, func() { cancel(context.Cause(outer)) })
	return ctx, func() {
		stop()
		cancel(nil)
	}
}
