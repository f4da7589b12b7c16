package cluster

import (
	"context"
	"errors"
	"os"
	"sync"

	"golang.org/x/sync/semaphore"
)

// uploads keeps one object for each file that jobs in flight need, so that a
// matrix, or an image of a sweep, is sent once.
type uploads struct {
	store store
	turns *semaphore.Weighted

	mu    sync.Mutex
	files map[fileState]*upload
}

// A fileState changes when a file does.
type fileState struct {
	path           string
	size, modified int64
}

type upload struct {
	object string
	users  int // guarded by the mu of uploads
	send   func() error
}

func newUploads(s store) *uploads {
	return &uploads{store: s, turns: semaphore.NewWeighted(maxTransfers), files: map[fileState]*upload{}}
}

// acquire returns the object with a file's content, which stays until its last
// user has called release.
func (u *uploads) acquire(ctx context.Context, path string) (object string, release func(), err error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", nil, err
	}
	if !info.Mode().IsRegular() {
		return "", nil, errors.New("it is not a file")
	}
	state := fileState{path, info.Size(), info.ModTime().UnixNano()}
	u.mu.Lock()
	up := u.files[state]
	if up == nil {
		up = &upload{object: newID()}
		up.send = sync.OnceValue(func() error { return u.send(ctx, up.object, path) })
		u.files[state] = up
	}
	up.users++
	u.mu.Unlock()

	release = func() {
		if u.leave(state) {
			u.store.remove(ctx, up.object)
		}
	}
	if err := up.send(); err != nil {
		release()
		return "", nil, err
	}
	return up.object, release, nil
}

func (u *uploads) send(ctx context.Context, object, path string) error {
	if err := u.turns.Acquire(ctx, 1); err != nil {
		return err
	}
	defer u.turns.Release(1)
	return u.store.putFile(ctx, object, path)
}

// leave reports whether the caller was a file's last user.
func (u *uploads) leave(state fileState) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	up := u.files[state]
	if up.users--; up.users == 0 {
		delete(u.files, state)
	}
	return up.users == 0
}
