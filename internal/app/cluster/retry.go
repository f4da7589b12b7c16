package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	firstBackoff = 50 * time.Millisecond
	// maxFailures of one operation on a server that answers are borne.
	maxFailures = 7
)

// The server's error codes that the client library has no names for.
const (
	accountFull         jetstream.ErrorCode = 10002
	noPeers             jetstream.ErrorCode = 10005
	noLeader            jetstream.ErrorCode = 10008
	serverFull          jetstream.ErrorCode = 10023
	noRoomToReserve     jetstream.ErrorCode = 10047
	replicasUnsupported jetstream.ErrorCode = 10074
	storeFailed         jetstream.ErrorCode = 10077
	maxBytesRequired    jetstream.ErrorCode = 10113
	streamOffline       jetstream.ErrorCode = 10118
	consumerOffline     jetstream.ErrorCode = 10119
)

func hasCode(err error, codes ...jetstream.ErrorCode) bool {
	api, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, api.ErrorCode)
}

func isAny(err error, targets ...error) bool {
	return slices.ContainsFunc(targets, func(target error) bool { return errors.Is(err, target) })
}

// A finalError is one that trying again cannot mend.
type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

func isFinal(err error) bool {
	return errors.As(err, new(finalError)) || isGone(err) || isMissing(err) || errors.Is(err, nats.ErrMaxPayload)
}

// isMissing reports whether err says that a store lacks an object, or a part of one.
func isMissing(err error) bool {
	return isAny(err, jetstream.ErrObjectNotFound, jetstream.ErrMsgNotFound)
}

// isGone reports whether err says that a batch is no longer on the server.
func isGone(err error) bool {
	return isAny(err, jetstream.ErrConsumerNotFound, jetstream.ErrStreamNotFound, jetstream.ErrBucketNotFound)
}

// isAway reports whether err says that the server which holds a stream is down, or
// that its cluster is choosing another. The connection may be to a third, and stay up.
func isAway(err error) bool {
	return hasCode(err, noLeader, streamOffline, consumerOffline) || isAny(err, context.DeadlineExceeded,
		nats.ErrTimeout, nats.ErrNoResponders, jetstream.ErrNoStreamResponse, jetstream.ErrAsyncPublishTimeout)
}

var errFull = errors.New("is full")

// isFull reports whether err says that the server, the account or a stream has no room.
func isFull(err error) bool {
	// These two codes have other causes too.
	if hasCode(err, noPeers, storeFailed) {
		return slices.ContainsFunc([]string{"insufficient storage", "maximum bytes", "no space"},
			func(cause string) bool { return strings.Contains(err.Error(), cause) })
	}
	return errors.Is(err, errFull) || hasCode(err, accountFull, serverFull, noRoomToReserve)
}

// retry calls op until it succeeds: again after each outage, for as long as one is
// borne, and a few times after other failures. op must be safe to repeat.
func (l *link) retry(ctx context.Context, op func(context.Context) error) error {
	var away absence
	for failures := 0; ; {
		online, err := l.await(ctx)
		if err != nil {
			return err
		}
		attempt, cancel := within(ctx, online)
		err = op(attempt)
		cancel()
		switch {
		case err == nil || isFinal(err):
			return err
		case ctx.Err() != nil || online.Err() != nil || !l.conn.IsConnected():
		case isAway(err):
			l.endure(&away, err)
			sleep(ctx, pace.beat)
		default:
			if failures++; failures == maxFailures {
				return l.blame(err)
			}
			sleep(ctx, pace.beat/20<<failures)
		}
	}
}

// An absence is a spell in which the server holding a stream does not answer.
type absence struct{ since time.Time }

// endure records a failure of such a spell. It warns once the spell has outlasted
// an election, and ends the link once it is too long to bear.
func (l *link) endure(a *absence, cause error) {
	if a.since.IsZero() {
		a.since = time.Now()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	switch lasted := time.Since(a.since); {
	case l.outage > 0 && lasted > l.outage:
		l.end(fmt.Errorf("the jobs' streams at %s have been out of reach for %v (%w); "+
			"when the server that holds them is back, run the same command again", l.Server, l.outage, cause))
	case lasted > absentAfter*pace.beat && time.Since(l.warnedAway) > pace.lease:
		l.warnedAway = time.Now()
		l.warnf("the jobs' streams at %s are out of reach (%v); waiting for the server that holds them", l.Server, cause)
	}
}

func (l *link) blame(err error) error {
	if isFull(err) {
		return fmt.Errorf("the server at %s %w; give it more disk, or raise max_file_store for it or for this account",
			l.Server, errFull)
	}
	return fmt.Errorf("the server at %s: %w", l.Server, err)
}

// publish stores a message in its stream, once for each id.
func (l *link) publish(ctx context.Context, subject, id string, data []byte) error {
	return l.retry(ctx, func(ctx context.Context) error {
		_, err := l.js.Publish(ctx, subject, data, jetstream.WithMsgID(id))
		return err
	})
}
