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
	"slices"
	"strings"
	"sync"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
)

// inputs holds a run to the content that each file had when the run first read
// it, so that all rows under one name are of one image. Files are read whole:
// times and sizes miss some changes, and see others that are none.
type inputs struct {
	mu      sync.Mutex
	sums    map[string]digest
	changed map[string]error
}

func newInputs() *inputs { return &inputs{sums: map[string]digest{}, changed: map[string]error{}} }

// describe returns a text that differs whenever the content of the task's inputs does.
func (in *inputs) describe(task Task) (string, error) {
	var text strings.Builder
	for _, role := range slices.Sorted(maps.Keys(task.Inputs)) {
		if sample, ok := job.SampleName(task.Inputs[role]); ok {
			fmt.Fprintf(&text, " %s %q", role, sample)
			continue
		}
		sum, err := in.sum(task.Inputs[role])
		if err != nil {
			return "", err
		}
		fmt.Fprintf(&text, " %s %x", role, sum)
	}
	return text.String(), nil
}

func (in *inputs) sum(path string) (digest, error) {
	in.mu.Lock()
	sum, known := in.sums[path]
	err := in.changed[path]
	in.mu.Unlock()
	if known {
		return sum, err
	}
	if sum, err = sumFile(path); err != nil {
		if cause, ok := errors.AsType[*fs.PathError](err); ok {
			err = fmt.Errorf("%s: %w", path, cause.Err)
		}
		return digest{}, err
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	if _, known := in.sums[path]; !known {
		in.sums[path] = sum
	}
	return in.sums[path], nil
}

// verify reads a described task's inputs again, once its job has read them.
func (in *inputs) verify(task Task) error {
	for role, path := range task.Inputs {
		if _, ok := job.SampleName(path); ok {
			continue
		}
		first, err := in.sum(path)
		if err != nil {
			return err
		}
		if now, err := sumFile(path); err == nil && now == first {
			continue
		}
		err = fmt.Errorf("%s was changed or removed while it was in use; run the same command again to redo it", path)
		if role != job.Input && role != job.Reference { // every task needs it
			err = job.FatalError{Err: err}
		}
		in.mu.Lock()
		in.changed[path] = err
		in.mu.Unlock()
		return err
	}
	return nil
}

// decisive returns the settings less those that decide whether there is a result,
// and what comes with it, but not what it is.
func decisive(spec job.Spec) ([]byte, error) {
	spec.MaxPixels = 0
	spec.Outputs = map[job.Role]imgio.Format{job.Output: spec.Outputs[job.Output]}
	return json.Marshal(spec)
}

// fingerprint sums all that a task's result depends on.
func fingerprint(version, name string, settings []byte, content string) digest {
	sum := sha256.New()
	fmt.Fprintf(sum, "%q %q %s%s", version, name, settings, content)
	return sumOf(sum)
}

func sumFile(path string) (digest, error) {
	info, err := os.Stat(path)
	if err != nil {
		return digest{}, err
	}
	if !info.Mode().IsRegular() {
		return digest{}, fmt.Errorf("%s is not a regular file; a batch reads its inputs more than once", path)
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
