package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/parnes-cs/parnes/instrument"
	"github.com/parnes-cs/parnes/internal/format/arrayfile"
	"github.com/parnes-cs/parnes/measure"
)

// imported is the JSON line of import, for each file that it writes.
type imported struct {
	contents
	instrument.Layout
	Output   string   `json:"output"`
	Warnings []string `json:"warnings,omitempty"`
}

func isMeasurementName(path string) bool { return strings.EqualFold(filepath.Ext(path), ".npz") }

func isFolderName(path string) bool {
	info, err := os.Stat(path)
	return path != "" && filepath.Ext(path) == "" || err == nil && info.IsDir()
}

// writeImported writes one file, or a folder with a file for each set, and reports them.
func (a *app) writeImported(ctx context.Context, q *importRequest, result *instrument.Result) error {
	count, shape := len(result.Sets), q.readings.Values.Shape
	set := func(i int) (*measure.Measurements, error) { return result.Sets[i], nil }
	if v := q.volume; v != nil {
		v.adopt(&q.rig, result)
		count, shape, q.readings.Values = v.count(), v.Shape, nil
		set = func(i int) (*measure.Measurements, error) { return v.measurements(q, i, result) }
	}
	if m := result.Sets[0]; m.Width > q.maxPixels/m.Height {
		return fmt.Errorf("%s: %d×%d is over the limit of %d pixels; raise --max-pixels to allow it",
			q.input, m.Width, m.Height, q.maxPixels)
	}
	paths, err := q.outputs(count)
	if err != nil {
		return err
	}
	for _, path := range paths {
		if err := checkOutput(path, q.read...); err != nil {
			return err
		}
	}
	var first contents
	for i, path := range paths {
		m, err := set(i)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		if err := measure.WriteFile(path, m); err != nil {
			return err
		}
		if i == 0 {
			first = contentsOf(path, m)
		}
		emit(a, imported{contentsOf(q.input, m), result.Layout, path, q.said})
	}
	a.fieldf("readings", "%s, %s", q.input, (&arrayfile.Array{Shape: shape}).Size())
	if q.family.describe != nil {
		q.family.describe(a, q.rig)
	}
	if q.family.summarise != nil {
		q.family.summarise(a, result)
	}
	if count > 1 {
		a.fieldf("folder", "%s, with %d files like this one", q.output, count)
	}
	a.printContents(first)
	return nil
}

// outputs returns the path of each set, and makes their folder.
func (q *importRequest) outputs(count int) ([]string, error) {
	if isMeasurementName(q.output) {
		if count > 1 {
			return nil, usagef("%s holds %d pictures, a file for each %s; give -o a folder, such as %s/",
				q.input, count, q.family.part, strings.TrimSuffix(q.output, filepath.Ext(q.output)))
		}
		return []string{q.output}, nil
	}
	paths := make([]string, count)
	for i := range paths {
		name := fmt.Sprintf("%s-%0*d.npz", q.family.part, max(3, len(strconv.Itoa(count))), i+1)
		paths[i] = filepath.Join(q.output, name)
	}
	return paths, os.MkdirAll(q.output, 0o777)
}
