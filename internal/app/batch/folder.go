package batch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

// stateFolder holds what a rerun needs, inside the output folder.
const stateFolder = ".parnes"

// A Folder is an output folder that this process has to itself.
type Folder struct {
	// Kept is told, from any goroutine, of each file that is moved to AsideFolder.
	Kept func(from, to string)

	dir     string
	version string
	columns []column
	lock    *flock.Flock
	journal *journal
	inputs  *inputs
	// outdate removes an earlier run's table, which would misdescribe the folder
	// if this run changed it and were cut short.
	outdate func() error

	mu   sync.Mutex
	tidy map[string]bool // the subfolders cleared of leftovers
}

// OpenFolder makes or reopens the output folder of a plan, and locks it. Work that
// another version of the program finished is redone, but for the first release's.
func OpenFolder(plan *Plan, version string) (*Folder, error) {
	f := &Folder{
		Kept: func(_, _ string) {}, dir: plan.dir, version: "parnes " + version, columns: plan.columns,
		inputs: newInputs(), tidy: map[string]bool{},
	}
	f.outdate = sync.OnceValue(func() error { return f.RemoveFile(ResultsFile) })
	reopened := IsFolder(f.state())
	if err := os.MkdirAll(f.state(), 0o777); err != nil {
		return nil, fmt.Errorf("cannot use %s as the output folder: %w", f.dir, err)
	}
	// The system drops the lock when its process dies, however that happens.
	f.lock = flock.New(filepath.Join(f.state(), "lock"), flock.SetPermissions(0o666))
	// A file system without locks is no reason to refuse the work.
	if locked, err := f.lock.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("another parnes is writing to %s; wait for it, or choose another folder", f.dir)
	}
	err := f.clear(filepath.Clean(f.dir))
	if err == nil {
		f.journal, err = openJournal(filepath.Join(f.state(), "journal"))
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("cannot use %s as the output folder: %w", f.dir, err), f.lock.Close())
	}
	if reopened {
		if err := f.adoptSummaries(); err != nil {
			return nil, errors.Join(err, f.Close())
		}
	}
	return f, nil
}

// Close unlocks the folder.
func (f *Folder) Close() error {
	return errors.Join(f.journal.file.Close(), f.lock.Close())
}

// Dir returns the folder's path.
func (f *Folder) Dir() string { return f.dir }

func (f *Folder) state() string { return filepath.Join(f.dir, stateFolder) }

// present returns a fatal error if the folder is no longer the one that was opened.
func (f *Folder) present() error {
	if f.journal.inPlace() {
		return nil
	}
	return job.FatalError{Err: fmt.Errorf(
		"the output folder %s was removed or moved while in use; run the same command again", f.dir)}
}

// explain replaces an error that the loss of the folder caused, and adds the cure
// to one that a full disk did.
func (f *Folder) explain(err error) error {
	if err == nil {
		return nil
	}
	if gone := f.present(); gone != nil {
		return gone
	}
	return explainFullDisk(err)
}

// prepare readies the place of an output that is about to change.
func (f *Folder) prepare(path string) error {
	if err := f.present(); err != nil {
		return err
	}
	if err := f.outdate(); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return f.clear(filepath.Dir(path))
}

// clear removes what a killed run left in a subfolder. It acts once for each,
// before any of this run's writes to it.
func (f *Folder) clear(dir string) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.tidy[dir] {
		return nil
	}
	err := atomicfile.RemoveLeftovers(dir)
	f.tidy[dir] = err == nil
	return err
}

// lookUp returns a task's key in the journal. The outcome is Skipped if an earlier
// run recorded a result, and the outputs are still what that run wrote.
func (f *Folder) lookUp(task Task) (key digest, _ Outcome, _ error) {
	settings, err := decisive(task.Spec)
	if err != nil {
		return digest{}, Outcome{}, err
	}
	content, err := f.inputs.describe(task)
	if err != nil {
		return digest{}, Outcome{}, err
	}
	key = fingerprint(f.version, task.Name, settings, content)
	if r, ok := f.journal.find(key); ok && f.holds(r, task) {
		return key, Outcome{Result: r.Result, Skipped: true}, nil
	}
	if r, ok := f.inherited(task.Name, settings, content); ok && f.holds(r, task) {
		r.Result.Warnings = peakWarnings(task, r.Result.Row)
		return key, Outcome{Result: r.Result, Skipped: true, Inherited: true}, nil
	}
	return key, Outcome{}, nil
}

// holds reports whether a task's outputs are those of a record.
func (f *Folder) holds(r record, task Task) bool {
	for role, path := range task.Outputs {
		// A run with other settings may have been killed while it wrote here.
		if sum, err := sumFile(path); err != nil || sum != r.Outputs[role] || f.clear(filepath.Dir(path)) != nil {
			return false
		}
	}
	return true
}
