package batch

import (
	"context"
	"fmt"
	"slices"

	"github.com/parnes-cs/parnes/internal/app/job"
)

// Originals pair files with the images that they were made from.
type Originals struct {
	path    string
	sources []Source // nil if path is the one original of all
	byName  map[string]string
}

// FindOriginals lists an image, or a folder but for the subfolder named except.
func FindOriginals(ctx context.Context, path, except string) (Originals, error) {
	if !IsFolder(path) {
		return Originals{path: path}, nil
	}
	listing, err := Find(ctx, job.Measure, []string{path}, except)
	if err != nil {
		return Originals{}, err
	}
	o := Originals{path, listing.Sources, map[string]string{}}
	for _, image := range o.sources {
		o.byName[image.Name] = image.Path
	}
	for i, name := range outputNames(o.sources, func(int) string { return ".npz" }) {
		o.byName[stem(name)] = o.sources[i].Path
	}
	return o, nil
}

// Of returns the original with a file's name, or else the one whose output would get that name.
func (o Originals) Of(file Source) (string, error) {
	if file.Err != nil || o.sources == nil {
		return o.path, file.Err
	}
	for _, name := range []string{file.Name, stem(file.Name)} {
		if path, ok := o.byName[name]; ok {
			return path, nil
		}
	}
	return "", fmt.Errorf("%s does not hold exactly one image named %s.*", o.path, stem(file.Name))
}

// Unpaired returns the originals of none of the files.
func (o Originals) Unpaired(files []Source) (paths []string) {
	paired := map[string]bool{}
	for _, file := range files {
		if path, err := o.Of(file); err == nil {
			paired[path] = true
		}
	}
	for _, image := range o.sources {
		paths = append(paths, image.Path)
	}
	return slices.DeleteFunc(paths, func(path string) bool { return paired[path] })
}
