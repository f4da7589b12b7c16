package batch

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/parnes-cs/parnes/internal/format/atomicfile"
)

// AsideFolder is where, inside an output folder, the files go that were in an output's
// place although parnes did not write them, or did and they were changed since.
const AsideFolder = "kept-aside"

// WriteFile writes a file at the top of the folder.
func (f *Folder) WriteFile(ctx context.Context, name string, content func(io.Writer) error) error {
	_, err := f.write(ctx, filepath.Join(f.dir, name), content)
	return f.explain(err)
}

// RemoveFile removes a file at the top of the folder, if parnes wrote it.
func (f *Folder) RemoveFile(name string) error {
	path := filepath.Join(f.dir, name)
	if sum, err := sumFile(path); err == nil && f.journal.wrote(sum) {
		return os.Remove(path)
	}
	return nil
}

// write stores an output and returns its sum. The journal learns the sum before
// the file has its name, so no moment of a kill makes it look like a stranger.
func (f *Folder) write(ctx context.Context, path string, content func(io.Writer) error) (sum digest, err error) {
	kept, old, err := f.moveAside(path)
	if err != nil {
		return digest{}, err
	}
	err = atomicfile.Write(path, func(file io.Writer) error {
		hash := sha256.New()
		if err := content(io.MultiWriter(hash, interruptible{ctx, file})); err != nil {
			return err
		}
		sum = sumOf(hash)
		return f.journal.claim(sum, filepath.Base(path))
	})
	switch {
	case kept == "":
	case err == nil && sum == old: // the same bytes: only the record of them was lost
		f.dropCopy(kept)
	default:
		f.Kept(path, kept)
	}
	return sum, err
}

// vacate moves a stranger out of a place, and says so at once.
func (f *Folder) vacate(path string) error {
	kept, _, err := f.moveAside(path)
	if kept != "" {
		f.Kept(path, kept)
	}
	return err
}

// moveAside returns the new place and the sum of the file at path, or "" if there
// is none or it may be replaced.
func (f *Folder) moveAside(path string) (kept string, sum digest, err error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || within(f.state(), path) {
		return "", digest{}, nil //nolint:nilerr // the write will meet the same error
	}
	if sum, err = sumFile(path); err == nil && f.journal.wrote(sum) {
		return "", digest{}, nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if kept, err = f.placeAside(path); err == nil {
		err = move(path, kept)
	}
	if err != nil {
		return "", digest{}, fmt.Errorf("%s is not an output of parnes, and cannot be kept aside: %w", path, err)
	}
	return kept, sum, nil
}

// placeAside returns a free name for path in AsideFolder, whose folder exists.
func (f *Folder) placeAside(path string) (string, error) {
	name, err := filepath.Rel(f.dir, path)
	if err != nil {
		return "", err
	}
	first := filepath.Join(f.dir, AsideFolder, name)
	if err := os.MkdirAll(filepath.Dir(first), 0o777); err != nil {
		return "", err
	}
	for place, n := first, 2; ; n++ {
		if _, err := os.Lstat(place); errors.Is(err, fs.ErrNotExist) {
			return place, nil
		} else if err != nil {
			return "", err
		}
		place = fmt.Sprintf("%s~%d%s", stem(first), n, filepath.Ext(first))
	}
}

// move renames a file. A symbolic link keeps pointing at its target.
func move(from, to string) error {
	if info, err := os.Lstat(from); err != nil || info.Mode().IsRegular() {
		return os.Rename(from, to)
	}
	target, err := realPath(from)
	if err == nil {
		err = os.Symlink(target, to)
	}
	if err == nil {
		err = os.Remove(from)
	}
	return err
}

// dropCopy removes a kept file, and the folders that this leaves empty.
func (f *Folder) dropCopy(kept string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for within(filepath.Join(f.dir, AsideFolder), kept) && os.Remove(kept) == nil {
		kept = filepath.Dir(kept)
	}
}
