package batch

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
)

// A Source is an input file.
type Source struct {
	Path string
	// Name is the source's place in the tree that outputs mirror, with slashes.
	Name string
	// Err is set for a subfolder that cannot be listed.
	Err error

	pixels int // of all channels
	depth  imgio.Depth
	stack  bool // of bands or frames
	// reference is the picture to score against, once a sweep has made it.
	reference string
}

// fileSource returns the source for a file or sample that was named by itself.
func fileSource(arg string) Source {
	name, _ := job.SampleName(arg)
	return Source{Path: arg, Name: filepath.Base(name)}
}

// A Listing is what a command's arguments stand for.
type Listing struct {
	Sources []Source
	// PassedOver counts the hidden entries, other files and links not followed.
	PassedOver int
	// Empty lists the arguments that are folders with nothing to work on.
	Empty []string
}

// Find lists the inputs for a kind of job, in a fixed order. A folder is walked,
// except for the output folder (which may be ""); anything else is taken as it
// is, and fails later if it must. The content of a lone folder is at the top of
// the mirrored tree; among several arguments a folder keeps its name.
func Find(ctx context.Context, kind job.Kind, args []string, output string) (Listing, error) {
	w := walker{ctx: ctx, images: kind != job.Recover, walked: map[string]bool{}}
	w.output, _ = os.Stat(output) // an absent folder cannot be met
	given := map[string]bool{}
	for _, arg := range args {
		if given[filepath.Clean(arg)] {
			continue
		}
		given[filepath.Clean(arg)] = true
		if err := w.argument(arg, len(args) > 1); err != nil {
			return Listing{}, err
		}
	}
	if err := ctx.Err(); err != nil {
		return Listing{}, err
	}
	if len(w.Sources) == 0 {
		what := "images"
		if !w.images {
			what = "measurement files (.npz)"
		}
		return Listing{}, fmt.Errorf("no %s in %s (entries passed over: %d)", what, strings.Join(args, ", "), w.PassedOver)
	}
	return w.Listing, nil
}

// IsFolder reports whether an argument names a folder.
func IsFolder(arg string) bool {
	info, err := os.Stat(arg)
	return err == nil && info.IsDir()
}

// IsMeasurementFile reports whether a name has the extension of one.
func IsMeasurementFile(name string) bool { return strings.EqualFold(filepath.Ext(name), ".npz") }

type walker struct {
	Listing
	ctx    context.Context
	images bool
	output fs.FileInfo
	root   string          // the real path of the argument being walked
	walked map[string]bool // real paths
}

func (w *walker) argument(arg string, named bool) error {
	if !IsFolder(arg) {
		w.Sources = append(w.Sources, fileSource(arg))
		return nil
	}
	var err error
	if w.root, err = realPath(arg); err != nil {
		return err
	}
	name := ""
	if named {
		absolute, err := filepath.Abs(arg)
		if err != nil {
			return err
		}
		name = strings.Trim(filepath.Base(absolute), `/\`)
	}
	before, seen := len(w.Sources), w.walked[w.root]
	w.folder(arg, w.root, name)
	if len(w.Sources) == before && !seen {
		w.Empty = append(w.Empty, arg)
	}
	return nil
}

func (w *walker) folder(dir, real, name string) {
	if w.walked[real] || w.ctx.Err() != nil {
		w.PassedOver++
		return
	}
	w.walked[real] = true
	entries, err := os.ReadDir(dir)
	if err != nil {
		w.Sources = append(w.Sources, Source{Path: dir, Name: name, Err: err})
	}
	for _, entry := range entries {
		if entry.Name() == stateFolder || entry.Name() == AsideFolder && IsFolder(child(dir, stateFolder)) {
			continue
		}
		source := Source{Path: child(dir, entry.Name()), Name: path.Join(name, entry.Name())}
		if !w.take(source, entry, real) {
			w.PassedOver++
		}
	}
}

// take adds a file or walks a subfolder, and reports whether it did.
func (w *walker) take(source Source, entry fs.DirEntry, parent string) bool {
	if strings.HasPrefix(entry.Name(), ".") {
		return false
	}
	if !entry.Type().IsRegular() {
		// A dangling link with an image's name is taken, to be reported.
		if info, err := os.Stat(source.Path); err == nil && !info.Mode().IsRegular() {
			return info.IsDir() && w.subfolder(source, info, filepath.Join(parent, entry.Name()))
		}
	}
	if w.images && !imgio.HasImageExtension(source.Name) || !w.images && !IsMeasurementFile(source.Name) {
		return false
	}
	w.Sources = append(w.Sources, source)
	return true
}

// subfolder walks a folder, unless it holds outputs, or is a link that leads
// into the argument, whose folders come under their own names, or above it.
func (w *walker) subfolder(source Source, info fs.FileInfo, place string) bool {
	if w.output != nil && os.SameFile(info, w.output) || w.images && IsFolder(filepath.Join(place, stateFolder)) {
		return false
	}
	real, err := realPath(place)
	if err != nil || real != place && (within(w.root, real) || within(real, w.root)) {
		return false
	}
	w.folder(source.Path, real, source.Name)
	return true
}

// child joins without cleaning, which would change the meaning of "link/.." and
// make "./sample:x" a sample.
func child(dir, name string) string {
	if _, isSample := job.SampleName(name); dir == "." && !isSample {
		return name
	}
	if os.IsPathSeparator(dir[len(dir)-1]) {
		return dir + name
	}
	return dir + string(filepath.Separator) + name
}

func realPath(name string) (string, error) {
	if !filepath.IsAbs(name) {
		here, err := os.Getwd()
		if err != nil {
			return "", err
		}
		name = child(here, name)
	}
	return filepath.EvalSymlinks(name)
}

func within(dir, name string) bool {
	rel, err := filepath.Rel(dir, name)
	return err == nil && filepath.IsLocal(rel)
}
