package rigfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync/atomic"

	"github.com/dustin/go-humanize"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/atomicfile"
	"github.com/parnes-cs/parnes/internal/kernel/par"
	"github.com/parnes-cs/parnes/internal/sensing"
	"github.com/parnes-cs/parnes/measure"
)

// ListName is the name of the index list in an exported folder.
const ListName = "rows.csv"

var slideName = regexp.MustCompile(`^pattern-(\d+)\.png$`)

// An Export is a folder of patterns to write.
type Export struct {
	Rig       instrument.Rig
	Slides    *instrument.Slides
	IndexBase int
	// Progress, if not nil, is told how many images are written, from any goroutine.
	Progress func(written int)

	jobs int
}

// The limits of one folder. Beyond them it would take days to write, or to show.
const (
	maxImages = 1 << 21
	maxPixels = 1 << 40 // of all images together
)

// bytesEach is what drawing and encoding an image needs for each pixel.
const bytesEach = 40

// NewExport refuses a series that is over the limits, before it draws anything. It plans
// for as many of the cores as fit in that many bytes.
func NewExport(r instrument.Rig, cores int, memory int64) (*Export, error) {
	pixels := int64(r.Width) * int64(r.Height)
	check := func(images int64) error {
		if images > maxImages || images*pixels > maxPixels {
			return fmt.Errorf("%d images of %d×%d are over the limit of %d images, or %d pixels in all; lower --size or --ratio",
				images, r.Width, r.Height, maxImages, int64(maxPixels))
		}
		return nil
	}
	each := int64(bytesEach)
	if p := r.Patterns; p.Sensing == measure.Snapshot { // all masks are held at once
		each += 4 * int64(sensing.MasksFor(p.Ratio))
	} else if p.Rows == nil && p.Mask == nil && p.Sensing != measure.Matrix && !adapts(p.Sensing) {
		if err := check(int64(cmp.Or(p.Ratio, measure.DefaultRatio) * float64(pixels))); err != nil {
			return nil, err
		}
	}
	if pixels*each > memory {
		return nil, fmt.Errorf("an image of %d×%d needs %s, but %s may be used; lower --size, or raise --memory",
			r.Width, r.Height, humanize.Bytes(uint64(pixels*each)), humanize.Bytes(uint64(memory)))
	}
	slides, err := r.Slides()
	if err != nil {
		return nil, err
	}
	if r.Width == 0 { // the masks told it
		first := slides.Image(0)
		r.Width, r.Height, pixels = first.Width, first.Height, int64(len(first.Pix))
	}
	e := &Export{Rig: r, Slides: slides, jobs: int(min(int64(cores), max(memory/(pixels*bytesEach), 1)))}
	return e, check(int64(slides.Len()))
}

// Name returns the file name of the i-th image. Names sort in the order to show.
func (e *Export) Name(i int) string {
	return fmt.Sprintf("pattern-%0*d.png", max(5, len(strconv.Itoa(e.Slides.Len()-1))), i)
}

// Write writes the images to dir, and their list last: a folder with a list is complete.
func (e *Export) Write(ctx context.Context, dir string) error {
	if err := e.prepare(dir); err != nil {
		return err
	}
	team := par.New(e.jobs)
	defer team.Close()
	var failure atomic.Pointer[error]
	var written atomic.Int64
	team.Do(e.Slides.Len(), func(_, i int) {
		if ctx.Err() != nil || failure.Load() != nil {
			return
		}
		if err := imgio.WriteFile(filepath.Join(dir, e.Name(i)), e.Slides.Image(i), imgio.WriteOptions{Jobs: 1}); err != nil {
			failure.CompareAndSwap(nil, &err)
		} else if e.Progress != nil {
			e.Progress(int(written.Add(1)))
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
func (e *Export) prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := RemoveRound(dir); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if m := slideName.FindStringSubmatch(entry.Name()); m != nil {
			if i, _ := strconv.Atoi(m[1]); i >= e.Slides.Len() || e.Name(i) != entry.Name() {
				return fmt.Errorf("%s holds %s, of a longer series; remove the old patterns or choose another folder",
					dir, entry.Name())
			}
		}
	}
	list := filepath.Join(dir, ListName)
	if _, ours, _ := ReadLabel(list); ours {
		if err := os.Remove(list); err != nil {
			return err
		}
	} else if _, err := os.Lstat(list); !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s was not written by parnes patterns; move it or choose another folder", list)
	}
	return atomicfile.RemoveLeftovers(dir)
}

// RemoveRound removes the images of an adaptive round from a folder, and then their list.
// It leaves any other series as it is.
func RemoveRound(dir string) error {
	list := filepath.Join(dir, ListName)
	if label, ok, _ := ReadLabel(list); !ok || !adapts(label.Sensing) {
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if slideName.MatchString(entry.Name()) {
			if err := os.Remove(filepath.Join(dir, entry.Name())); err != nil {
				return err
			}
		}
	}
	return os.Remove(list)
}
