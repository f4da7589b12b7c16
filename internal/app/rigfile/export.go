package rigfile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync/atomic"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/kernel/par"
)

// ListName is the name of the index list in an exported folder.
const ListName = "rows.csv"

var slideName = regexp.MustCompile(`^pattern-(\d+)\.png$`)

// An Export is a folder of patterns to write.
type Export struct {
	Rig       instrument.Rig
	Slides    *instrument.Slides
	IndexBase int
	Jobs      int
}

// Name returns the file name of the i-th image. Names sort in the order to show.
func (e Export) Name(i int) string {
	return fmt.Sprintf("pattern-%0*d.png", max(5, len(strconv.Itoa(e.Slides.Len()-1))), i)
}

// Write writes the images to dir, and their list last: a folder with a list is complete.
func (e Export) Write(ctx context.Context, dir string) error {
	if err := e.prepare(dir); err != nil {
		return err
	}
	team := par.New(e.Jobs)
	defer team.Close()
	var failure atomic.Pointer[error]
	team.Do(e.Slides.Len(), func(_, i int) {
		if ctx.Err() != nil || failure.Load() != nil {
			return
		}
		if err := imgio.WriteFile(filepath.Join(dir, e.Name(i)), e.Slides.Image(i), imgio.WriteOptions{Jobs: 1}); err != nil {
			failure.CompareAndSwap(nil, &err)
		}
	})
	if err := failure.Load(); err != nil {
		return *err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(dir, ListName), e.writeList)
}

// prepare makes the folder. It refuses one where images of a longer series would
// stay behind, to be shown with the new ones, or where the list is somebody's own.
func (e Export) prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if m := slideName.FindStringSubmatch(entry.Name()); m != nil {
			if i, _ := strconv.Atoi(m[1]); i >= e.Slides.Len() || e.Name(i) != entry.Name() {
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
