package cluster

import (
	"context"
	"strings"

	"github.com/nats-io/nats.go/jetstream"
)

// abandoned reports whether the server says that a batch's lease has ended.
func (l *link) abandoned(ctx context.Context, batch string) bool {
	_, err := l.js.Consumer(ctx, replyStream, batch)
	return isGone(err)
}

// tidy removes what killed submitters have left on the server.
func (l *link) tidy(ctx context.Context) {
	var batches []string
	for bucket := range l.js.ObjectStoreNames(ctx).Name() {
		if batch, ok := strings.CutPrefix(bucket, storePrefix); ok && idPattern.MatchString(batch) {
			batches = append(batches, batch)
		}
	}
	for _, batch := range batches {
		if l.abandoned(ctx, batch) {
			l.discard(ctx, batch)
		}
	}
}

// discard removes a batch from the server. The store goes last, so that tidy
// finds whatever a failure leaves.
func (l *link) discard(ctx context.Context, batch string) {
	_ = l.js.DeleteConsumer(ctx, replyStream, batch)
	requests, err := l.js.Stream(ctx, requestStream)
	if err == nil {
		err = requests.Purge(ctx, jetstream.WithPurgeSubject(requestSubject("*", batch)))
	}
	if err == nil || isGone(err) {
		_ = l.js.DeleteObjectStore(ctx, storePrefix+batch)
	}
}
