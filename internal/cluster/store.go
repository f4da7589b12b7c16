package cluster

import (
	"context"
	"encoding/base64"
	"errors"
	"io"
	"os"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// chunkSize is the largest message of an object.
const chunkSize = 256 << 10

// A store holds the files of one batch on the server.
type store struct {
	*link
	bucket  string
	objects jetstream.ObjectStore
}

func (l *link) openStore(ctx context.Context, batch string) (store, error) {
	s := store{link: l, bucket: storePrefix + batch}
	err := l.retry(ctx, func(ctx context.Context) (err error) {
		s.objects, err = l.js.ObjectStore(ctx, s.bucket)
		return err
	})
	return s, err
}

// put stores content, which it reads again if the transfer breaks.
func (s store) put(ctx context.Context, name string, content io.ReadSeeker) error {
	return s.retry(ctx, func(ctx context.Context) error {
		size, err := content.Seek(0, io.SeekEnd)
		if err == nil {
			_, err = content.Seek(0, io.SeekStart)
		}
		if err != nil {
			return finalError{err}
		}
		t := newTransfer(ctx)
		defer t.close()
		chunk := max(1, min(chunkSize, size, s.conn.MaxPayload()/2))
		meta := jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(chunk)}}
		_, err = s.objects.Put(t, meta, t.watch(content))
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

// get writes an object to w, each byte once even if the transfer breaks, and
// checks its digest.
func (s store) get(ctx context.Context, name string, w io.Writer) error {
	sink := &resumingWriter{w: w}
	return s.retry(ctx, func(ctx context.Context) error {
		t := newTransfer(ctx)
		defer t.close()
		object, err := s.objects.Get(t, name)
		if err != nil {
			return err
		}
		defer object.Close() //nolint:errcheck // only read
		sink.skip = sink.written
		_, err = io.Copy(sink, t.watch(object))
		if errors.Is(err, jetstream.ErrDigestMismatch) && ctx.Err() == nil {
			return finalError{err} // what is written cannot be taken back
		}
		return err
	})
}

// remove deletes objects, as far as it can; the rest go with the store. It purges
// their subjects, because ObjectStore.Delete would leave a marker for each.
func (s store) remove(ctx context.Context, names ...string) {
	if len(names) == 0 {
		return
	}
	stream, err := s.js.Stream(ctx, "OBJ_"+s.bucket)
	if err != nil {
		return
	}
	for _, name := range names {
		if info, err := s.objects.GetInfo(ctx, name); err == nil {
			_ = stream.Purge(ctx, jetstream.WithPurgeSubject("$O."+s.bucket+".C."+info.NUID))
			_ = stream.Purge(ctx, jetstream.WithPurgeSubject("$O."+s.bucket+".M."+base64.URLEncoding.EncodeToString([]byte(name))))
		}
	}
}

// A resumingWriter drops the bytes that an earlier attempt has written.
type resumingWriter struct {
	w             io.Writer
	written, skip int64
}

func (r *resumingWriter) Write(p []byte) (int, error) {
	skipped := int(min(r.skip, int64(len(p))))
	r.skip -= int64(skipped)
	n, err := r.w.Write(p[skipped:])
	r.written += int64(n)
	if err != nil {
		return skipped + n, finalError{err}
	}
	return len(p), nil
}

// A transfer is a context that ends when no byte has moved for a while, however
// long the whole takes.
type transfer struct {
	context.Context
	cancel  context.CancelFunc
	stalled *time.Timer
}

func newTransfer(ctx context.Context) transfer {
	ctx, cancel := context.WithCancel(ctx)
	return transfer{ctx, cancel, time.AfterFunc(pace.stall, cancel)}
}

// Deadline is always a little ahead. Without one the object store allows a whole
// transfer only the time of one request, and its reads notice that a context has
// ended only when they wake at the deadline.
func (transfer) Deadline() (time.Time, bool) { return time.Now().Add(pace.beat), true }

func (t transfer) close() {
	t.stalled.Stop()
	t.cancel()
}

// watch returns r, with each read counted as progress.
func (t transfer) watch(r io.Reader) io.Reader { return watchedReader{r, t.stalled} }

type watchedReader struct {
	io.Reader
	stalled *time.Timer
}

func (r watchedReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if n > 0 {
		r.stalled.Reset(pace.stall)
	}
	return n, err
}
