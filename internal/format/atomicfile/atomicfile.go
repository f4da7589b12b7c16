// Package atomicfile writes files so that a reader, or a rerun after a crash,
// finds either the old content or all of the new.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A temporary name does not contain the target's, which may already be as long
// as the file system allows.
const (
	tempPrefix = ".parnes-"
	tempSuffix = ".tmp"
)

// Write calls write with a buffered temporary file beside path, syncs the file
// and renames it to path. After an error or a panic, path is as it was and no
// temporary file remains. Errors name path.
//
// A file that is replaced keeps its permissions, and a symbolic link keeps
// pointing at it. A device or a pipe is written directly.
func Write(path string, write func(io.Writer) error) error {
	t, err := inspect(path)
	switch {
	case err != nil:
	case t.isStream():
		err = t.stream(write)
	default:
		err = t.replace(write)
	}
	return describe(path, err)
}

// CheckWritable reports the error that Write would meet before its first byte.
// It leaves nothing behind.
func CheckWritable(path string) error {
	t, err := inspect(path)
	if err != nil || t.isStream() {
		return describe(path, err)
	}
	f, err := t.createTemp()
	if err != nil {
		return describe(path, err)
	}
	return describe(path, errors.Join(f.Close(), os.Remove(f.Name())))
}

// IsTemp reports whether a file name is that of one of Write's temporary files.
func IsTemp(name string) bool {
	return strings.HasPrefix(name, tempPrefix) && strings.HasSuffix(name, tempSuffix)
}

// RemoveLeftovers removes the temporary files that a killed process left in
// dir, but not in its subfolders. A Write to dir that is under way would fail.
// A missing dir is not an error.
func RemoveLeftovers(dir string) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, e := range entries {
		if e.Type().IsRegular() && IsTemp(e.Name()) {
			err = errors.Join(err, os.Remove(filepath.Join(dir, e.Name())))
		}
	}
	return err
}

// A target is where a write ends up once links are followed.
type target struct {
	path     string
	existing fs.FileInfo // nil for a new file
}

func inspect(path string) (target, error) {
	if path == "" {
		return target{}, errors.New("the name is empty")
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && os.IsPathSeparator(path[len(path)-1]):
		return target{}, errors.New("it names a folder; give a file name")
	case errors.Is(err, fs.ErrNotExist):
		return target{path: path}, nil
	case err != nil:
		return target{}, err
	case info.IsDir():
		return target{}, errors.New("it is a folder; give a file name")
	case !info.Mode().IsRegular():
		return target{path, info}, nil
	}
	// A rename would replace a file that its owner has made read-only.
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return target{}, err
	}
	if err := f.Close(); err != nil {
		return target{}, err
	}
	resolved, err := filepath.EvalSymlinks(path)
	return target{resolved, info}, err
}

func (t target) isStream() bool { return t.existing != nil && !t.existing.Mode().IsRegular() }

// createTemp leaves permissions to the umask, which os.CreateTemp does not.
func (t target) createTemp() (*os.File, error) {
	dir, _ := filepath.Split(t.path) // not cleaned: "link/.." is not "."
	f, err := os.OpenFile(dir+tempPrefix+rand.Text()+tempSuffix, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(dir + "."); err == nil {
			return nil, errors.New("its folder takes no new files; choose another")
		}
		return nil, missingFolder(filepath.Dir(t.path))
	}
	return f, err
}

func (t target) replace(write func(io.Writer) error) error {
	f, err := t.createTemp()
	if err != nil {
		return err
	}
	renamed := false
	defer func() {
		if !renamed {
			_ = f.Close()
			_ = os.Remove(f.Name())
		}
	}()
	if t.existing != nil {
		_ = f.Chmod(t.existing.Mode().Perm()) // some file systems have no permissions
	}
	if err := buffered(f, write); err != nil {
		return err
	}
	if err := f.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	err = os.Rename(f.Name(), t.path)
	renamed = err == nil
	return err
}

func (t target) stream(write func(io.Writer) error) error {
	f, err := os.OpenFile(t.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if err := buffered(f, write); err != nil {
		_ = f.Close()
		return err
	}
	return f.Close()
}

func buffered(f *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 32<<10)
	if err := write(w); err != nil {
		return err
	}
	return w.Flush()
}

type missingFolder string

func (dir missingFolder) Error() string {
	return "the folder " + string(dir) + " does not exist; create it first"
}

func (missingFolder) Unwrap() error { return fs.ErrNotExist }

// describe names the user's path in place of the temporary file's.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	switch {
	case errors.As(err, &pathErr) && (pathErr.Path == path || IsTemp(filepath.Base(pathErr.Path))):
		err = pathErr.Err
	case errors.As(err, &linkErr) && IsTemp(filepath.Base(linkErr.Old)):
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
