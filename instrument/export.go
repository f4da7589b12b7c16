package instrument

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync/atomic"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// ListName is the name of the index list in an exported folder.
const ListName = "rows.csv"

var slideName = regexp.MustCompile(`^pattern-(\d+)\.png$`)

// Name returns the file name of the i-th image. Names sort in the order to show.
func (s *Slides) Name(i int) string {
	return fmt.Sprintf("pattern-%0*d.png", max(5, len(strconv.Itoa(s.Len()-1))), i)
}

// Export writes the images to dir, and their list last: a folder with a list is complete.
func (s *Slides) Export(ctx context.Context, dir string, indexBase, jobs int) error {
	if err := s.prepare(dir); err != nil {
		return err
	}
	team := par.New(jobs)
	defer team.Close()
	own := []*Slides{s}
	for len(own) < team.Workers() {
		another, err := s.rig.Slides()
		if err != nil {
			return err
		}
		own = append(own, another)
	}
	var failure atomic.Pointer[error]
	team.Do(s.Len(), func(worker, i int) {
		if ctx.Err() != nil || failure.Load() != nil {
			return
		}
		if err := imgio.WriteFile(filepath.Join(dir, s.Name(i)), own[worker].Image(i), imgio.WriteOptions{Jobs: 1}); err != nil {
			failure.CompareAndSwap(nil, &err)
		}
	})
	if err := failure.Load(); err != nil {
		return *err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, ListName), func(w io.Writer) error { return s.writeList(w, indexBase) })
}

// prepare makes the folder. It refuses one where images of a longer series would
// stay behind, to be shown with the new ones, or where the list is somebody's own.
func (s *Slides) prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if m := slideName.FindStringSubmatch(entry.Name()); m != nil {
			if i, _ := strconv.Atoi(m[1]); i >= s.Len() || s.Name(i) != entry.Name() {
				return fmt.Errorf("%s holds %s, of a longer series; remove the old patterns or choose another folder", dir, entry.Name())
			}
		}
	}
	list := filepath.Join(dir, ListName)
	if _, ours := ReadLabel(list); ours {
		if err := os.Remove(list); err != nil {
			return err
		}
	} else if _, err := os.Lstat(list); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s was not written by parnes patterns; move it or choose another folder", list)
	}
	return atomicfile.RemoveLeftovers(dir)
}
