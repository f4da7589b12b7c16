package cluster

import (
	"context"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// An account may demand that each stream reserve its bytes. The streams of
// messages then ask for little, and a store for much, of what the account has free.
var (
	streamRoom = room{most: 64 << 20, share: 32}
	storeRoom  = room{most: 16 << 30, share: 2}
)

// leastRoom is the smallest reservation that is worth having.
const leastRoom = 16 << 10

// A room is at most so many bytes, and at most one share-th of what is free.
type room struct{ most, share int64 }

// declare creates the streams, and returns the number of copies that the server
// keeps of the queue. A stream that exists keeps its operator's settings, but
// for copies that Replicas adds.
func (l *link) declare(ctx context.Context) (replicas int, err error) {
	for _, config := range []jetstream.StreamConfig{
		{Name: requestStream, Subjects: []string{requestSubject("*", "*")}, Retention: jetstream.WorkQueuePolicy},
		{Name: replyStream, Subjects: []string{replySubject("*")}, Retention: jetstream.InterestPolicy},
	} {
		config.Replicas, config.Discard = max(l.Replicas, replicas, 1), jetstream.DiscardNew
		stream, err := l.js.Stream(ctx, config.Name)
		if isGone(err) {
			err = l.reserving(ctx, config.Name, streamRoom, config.Replicas, func(bytes int64) (err error) {
				config.MaxBytes = bytes
				if stream, err = l.js.CreateStream(ctx, config); errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
					stream, err = l.js.Stream(ctx, config.Name)
				}
				return err
			})
		}
		if err != nil {
			return 0, l.explainReplicas(err)
		}
		kept := stream.CachedInfo().Config.Replicas
		if kept < l.Replicas {
			if err := l.amend(ctx, config.Name, func(c *jetstream.StreamConfig) { c.Replicas = l.Replicas }); err != nil {
				return 0, l.explainReplicas(err)
			}
		}
		replicas = max(replicas, kept, l.Replicas)
	}
	return replicas, nil
}

func (l *link) explainReplicas(err error) error {
	if l.Replicas > 1 && hasCode(err, replicasUnsupported, noPeers) && !isFull(err) {
		return finalError{fmt.Errorf("--cluster-replicas %d needs a NATS cluster with that many servers running: %w",
			l.Replicas, err)}
	}
	return err
}

// createStore makes a batch's store, unless an earlier try has.
func (l *link) createStore(ctx context.Context, batch string, replicas int) error {
	bucket := storePrefix + batch
	_, err := l.js.Stream(ctx, streamOf(bucket))
	if isGone(err) {
		err = l.reserving(ctx, streamOf(bucket), storeRoom, replicas, func(bytes int64) error {
			_, err := l.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{
				Bucket: bucket, Replicas: replicas, MaxBytes: bytes,
			})
			return err
		})
	}
	if err != nil || replicas == 1 {
		return err
	}
	// A direct read may go to a copy that has yet to get the object.
	return l.amend(ctx, streamOf(bucket), func(c *jetstream.StreamConfig) { c.AllowDirect = false })
}

// reserving creates the named stream without a limit on bytes or, if the account demands
// one, with ever smaller limits until one fits: the server does not tell its own room.
func (l *link) reserving(ctx context.Context, name string, r room, replicas int, create func(bytes int64) error) error {
	err := create(-1)
	if !hasCode(err, maxBytesRequired) {
		return err
	}
	account, err := l.js.AccountInfo(ctx)
	if err != nil {
		return err
	}
	tier, tiered := account.Tiers[fmt.Sprint("R", replicas)]
	if !tiered {
		tier = account.Tier
	}
	bytes := r.most
	if limit := tier.Limits.MaxStore; limit > 0 {
		bytes = min(bytes, (limit-int64(tier.ReservedStore))/r.share/int64(replicas))
	}
	if limit := tier.Limits.StoreMaxStreamBytes; limit > 0 {
		bytes = min(bytes, limit)
	}
	bytes = max(bytes, leastRoom)
	fitting := bytes
	for err = create(fitting); isFull(err) && fitting/2 >= leastRoom; err = create(fitting) {
		fitting /= 2
	}
	if err != nil || fitting == bytes {
		return err
	}
	// That was most of the server's room, of which others need their share.
	return l.amend(ctx, name, func(c *jetstream.StreamConfig) { c.MaxBytes = max(fitting/r.share, leastRoom) })
}

// amend changes a stream's settings.
func (l *link) amend(ctx context.Context, name string, change func(*jetstream.StreamConfig)) error {
	stream, err := l.js.Stream(ctx, name)
	if err != nil {
		return err
	}
	config := stream.CachedInfo().Config
	change(&config)
	_, err = l.js.UpdateStream(ctx, config)
	return err
}
