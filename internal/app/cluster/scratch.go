package cluster

import (
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const (
	scratchPrefix = "parnes-worker-"
	// scratchGrace spares a folder whose worker is about to lock it.
	scratchGrace = time.Minute
)

// A scratch is a worker's private folder, locked for as long as the worker lives.
type scratch struct {
	dir  string
	lock *flock.Flock
}

// newScratch makes a folder in parent, and removes those of killed workers.
func newScratch(parent string) (*scratch, error) {
	entries, _ := os.ReadDir(parent) // if it matters, MkdirTemp fails too
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), scratchPrefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > scratchGrace {
			// Without the flag to create a lock, a folder that has none is left alone.
			if old := lockScratch(filepath.Join(parent, entry.Name()), os.O_RDONLY); old.lock.Locked() {
				old.close()
			}
		}
	}
	dir, err := os.MkdirTemp(parent, scratchPrefix)
	if err != nil {
		return nil, err
	}
	return lockScratch(dir, os.O_RDONLY|os.O_CREATE), nil
}

func lockScratch(dir string, flag int) *scratch {
	s := &scratch{dir, flock.New(filepath.Join(dir, "lock"), flock.SetFlag(flag))}
	_, _ = s.lock.TryLock() // where nobody can lock, nobody removes
	return s
}

// folder makes the folder of one job.
func (s *scratch) folder() (string, error) {
	if err := os.MkdirAll(s.dir, 0o700); err != nil { // systems clear out old temporary files
		return "", err
	}
	return os.MkdirTemp(s.dir, "job-")
}

func (s *scratch) close() {
	_ = s.lock.Close()
	_ = os.RemoveAll(s.dir)
}
