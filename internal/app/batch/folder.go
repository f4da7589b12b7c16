package batch

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/gofrs/flock"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

// stateFolder holds what a rerun needs, inside the output folder.
const stateFolder = ".parnes"

// A Folder is an output folder that this process has to itself.
type Folder struct {
	dir     string
	version string
	columns []column
	lock    *flock.Flock
	journal *journal

	mu     sync.Mutex
	tidy   map[string]bool // the subfolders made and cleared of leftovers
	latest map[job.Role]summed
	stale  bool // the table on disk is an earlier run's
}

// OpenFolder makes or reopens the output folder of a plan, and locks it. Work
// that another version of the program finished is not trusted.
func OpenFolder(plan *Plan, version string) (*Folder, error) {
	state := filepath.Join(plan.dir, stateFolder)
	if err := os.MkdirAll(state, 0o777); err != nil {
		return nil, fmt.Errorf("cannot use %s as the output folder: %w", plan.dir, err)
	}
	f := &Folder{dir: plan.dir, version: version, columns: plan.columns, tidy: map[string]bool{}, latest: map[job.Role]summed{}, stale: true}
	// The system drops the lock when its process dies, however that happens.
	f.lock = flock.New(filepath.Join(state, "lock"), flock.SetPermissions(0o666))
	// A file system without locks is no reason to refuse the work.
	if locked, err := f.lock.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("another parnes is writing to %s; wait for it, or choose another folder", plan.dir)
	}
	err := atomicfile.RemoveLeftovers(plan.dir)
	f.tidy[filepath.Clean(plan.dir)] = true
	if err == nil {
		f.journal, err = openJournal(filepath.Join(state, "journal"))
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot use %s as the output folder: %w", plan.dir, err), f.lock.Close())
	}
	return f, nil
}

// Close unlocks the folder.
func (f *Folder) Close() error {
	return errors.Join(f.journal.file.Close(), f.lock.Close())
}

// prepare readies the place of an output that is about to change.
func (f *Folder) prepare(path string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.stale {
		// If this run is cut short, the old table would misdescribe the folder.
		if err := os.Remove(filepath.Join(f.dir, ResultsFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		f.stale = false
	}
	return f.clear(filepath.Dir(path))
}

// clear makes a subfolder and removes what a killed run left in it. It acts once
// for each, before any of this run's writes to it.
func (f *Folder) clear(dir string) error {
	if f.tidy[dir] {
		return nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	err := atomicfile.RemoveLeftovers(dir)
	f.tidy[dir] = err == nil
	return err
}

// fingerprint sums all that a task's result depends on. It reads the inputs
// whole: times and sizes miss some changes, and see others that are none.
func (f *Folder) fingerprint(task Task) (digest, error) {
	// These decide whether there is a result, and what comes with it, but not
	// what it is.
	task.Spec.MaxPixels = 0
	task.Spec.Outputs = map[job.Role]imgio.Format{job.Output: task.Spec.Outputs[job.Output]}
	spec, err := json.Marshal(task.Spec)
	if err != nil {
		return digest{}, err
	}
	sum := sha256.New()
	fmt.Fprintf(sum, "%q %q %s", f.version, task.Name, spec)
	for _, role := range slices.Sorted(maps.Keys(task.Inputs)) {
		if sample, ok := job.SampleName(task.Inputs[role]); ok {
			fmt.Fprintf(sum, " %s %q", role, sample)
			continue
		}
		content, err := f.sumInput(role, task.Inputs[role])
		if err != nil {
			return digest{}, err
		}
		fmt.Fprintf(sum, " %s %x", role, content)
	}
	return sumOf(sum), nil
}

// A summed file is an input that this run has read.
type summed struct {
	path string
	likeness
	sum digest
}

// sumInput spares reading a file again for consecutive tasks, such as a sweep's
// image or a shared matrix.
func (f *Folder) sumInput(role job.Role, path string) (digest, error) {
	info, err := os.Stat(path)
	if err != nil {
		return digest{}, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	f.mu.Lock()
	last := f.latest[role]
	f.mu.Unlock()
	if last.path == path && last.likeness == likenessOf(info) {
		return last.sum, nil
	}
	sum, err := sumFile(path)
	if err == nil {
		f.mu.Lock()
		f.latest[role] = summed{path, likenessOf(info), sum}
		f.mu.Unlock()
	}
	return sum, err
}

// finished returns the task's result if an earlier run recorded one and the
// outputs are still what that run wrote.
func (f *Folder) finished(key digest, task Task) (job.Result, bool) {
	r, ok := f.journal.find(key)
	if !ok {
		return job.Result{}, false
	}
	for role, path := range task.Outputs {
		if sum, err := sumFile(path); err != nil || sum != r.Outputs[role] {
			return job.Result{}, false
		}
		// A run with other settings may have been killed while it wrote here.
		f.mu.Lock()
		err := f.clear(filepath.Dir(path))
		f.mu.Unlock()
		if err != nil {
			return job.Result{}, false
		}
	}
	return r.Result, true
}

func sumFile(path string) (digest, error) {
	info, err := os.Stat(path)
	if err != nil {
		return digest{}, err
	}
	if !info.Mode().IsRegular() {
		return digest{}, fmt.Errorf("%s is not a regular file; a batch reads its inputs twice", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return digest{}, err
	}
	defer file.Close() //nolint:errcheck // only read
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return sumOf(sum), err
}
