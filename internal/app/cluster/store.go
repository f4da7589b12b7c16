package cluster

import (
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"io"
	"os"

	"github.com/nats-io/nats.go/jetstream"
)

// chunkSize is the largest message of an object.
const chunkSize = 256 << 10

// A store is the object store that holds the files of one batch.
type store struct {
	*link
	bucket  string
	objects jetstream.ObjectStore
	// stream is the one beneath objects, whose subjects NATS specifies.
	stream jetstream.Stream
}

func (l *link) openStore(ctx context.Context, batch string) (store, error) {
	s := store{link: l, bucket: storePrefix + batch}
	err := l.retry(ctx, func(ctx context.Context) (err error) {
		if s.objects, err = l.js.ObjectStore(ctx, s.bucket); err == nil {
			s.stream, err = l.js.Stream(ctx, streamOf(s.bucket))
		}
		return err
	})
	return s, err
}

func streamOf(bucket string) string { return "OBJ_" + bucket }

func (s store) chunkSubject(info *jetstream.ObjectInfo) string {
	return "$O." + s.bucket + ".C." + info.NUID
}

func (s store) infoSubject(name string) string {
	return "$O." + s.bucket + ".M." + base64.URLEncoding.EncodeToString([]byte(name))
}

// put stores content, which it reads again if the transfer breaks.
func (s store) put(ctx context.Context, name string, content io.ReadSeeker) error {
	size, err := content.Seek(0, io.SeekEnd)
	if err != nil {
		return err
	}
	return s.retry(ctx, func(ctx context.Context) error {
		_, err := content.Seek(0, io.SeekStart)
		if err == nil {
			chunk := max(1, min(chunkSize, size, s.conn.MaxPayload()/2))
			meta := jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(chunk)}}
			_, err = s.objects.Put(ctx, meta, content)
		}
		if errors.As(err, new(*os.PathError)) {
			return finalError{err}
		}
		return err
	})
}

func (s store) putFile(ctx context.Context, name, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	return s.put(ctx, name, file)
}

// get writes an object to w and checks its digest. It asks for one chunk after
// another, and so goes on where it was after an outage. ObjectStore.Get cannot, and
// the consumer that it makes for each object is much of the server's work on a job.
func (s store) get(ctx context.Context, name string, w io.Writer) error {
	var info *jetstream.ObjectInfo
	err := s.retry(ctx, func(ctx context.Context) (err error) {
		info, err = s.objects.GetInfo(ctx, name)
		return err
	})
	if err != nil {
		return err
	}
	sum, next := sha256.New(), uint64(1)
	for range info.Chunks {
		var chunk *jetstream.RawStreamMsg
		err := s.retry(ctx, func(ctx context.Context) (err error) {
			chunk, err = s.stream.GetMsg(ctx, next, jetstream.WithGetMsgSubject(s.chunkSubject(info)))
			return err
		})
		if err != nil {
			return err
		}
		if _, err := io.MultiWriter(sum, w).Write(chunk.Data); err != nil {
			return err
		}
		next = chunk.Sequence + 1
	}
	if jetstream.GetObjectDigestValue(sum) != info.Digest {
		return jetstream.ErrDigestMismatch
	}
	return nil
}

// remove deletes objects, as far as it can; the rest go with the store. It purges
// their subjects, because ObjectStore.Delete would leave a marker for each.
func (s store) remove(ctx context.Context, names ...string) {
	for _, name := range names {
		if info, err := s.objects.GetInfo(ctx, name); err == nil {
			_ = s.stream.Purge(ctx, jetstream.WithPurgeSubject(s.chunkSubject(info)))
			_ = s.stream.Purge(ctx, jetstream.WithPurgeSubject(s.infoSubject(name)))
		}
	}
}
