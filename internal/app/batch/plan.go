package batch

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"maps"
	"path/filepath"
	"slices"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/internal/format/cfl"
)

// Settings are what the tasks of a command have in common.
type Settings struct {
	Spec job.Spec // without Outputs
	// Inputs are the files that every task reads besides its own.
	Inputs map[job.Role]string
}

// task returns the task for one source, with no outputs yet.
func (s Settings) task(source Source) Task {
	t := Task{
		Spec: s.Spec, Name: source.Name, Err: source.Err, Pixels: source.pixels,
		Inputs: map[job.Role]string{job.Input: source.Path}, Outputs: map[job.Role]string{},
	}
	t.Spec.Outputs = map[job.Role]imgio.Format{}
	maps.Copy(t.Inputs, s.Inputs)
	if source.reference != "" {
		t.Inputs[job.Reference] = source.reference
	}
	return t
}

// AddOutput asks for one more file.
func (t *Task) AddOutput(role job.Role, path string, format imgio.Format) {
	t.Outputs[role], t.Spec.Outputs[role] = path, format
	if role == job.Output && format == job.CFL {
		header, _ := cfl.Files(path)
		t.AddOutput(job.Header, header, format)
	}
}

// A Plan is the tasks of a command.
type Plan struct {
	Tasks iter.Seq[Task]

	dir     string // the output folder, if any
	columns []column
}

// A Layout says where the outputs of a command go.
type Layout struct {
	// Folder mirrors the sources' tree. If it is "", nothing is written.
	Folder string
	// Format is that of the images. If it is "", it follows each one's depth.
	Format imgio.Format
	// References is an image, or a folder laid out as the sources, or "".
	References string
}

// Mirror plans a task for each source. It returns an *OverwriteError if an
// output would replace an input.
func Mirror(ctx context.Context, sources []Source, settings Settings, layout Layout) (*Plan, error) {
	plan, err := mirror(ctx, sources, settings, layout)
	if err != nil {
		return nil, err
	}
	return plan, plan.guard(ResultsFile)
}

// Single plans the task for one file. Its outputs are not checked.
func Single(ctx context.Context, input string, settings Settings, layout Layout) (Task, error) {
	plan, err := mirror(ctx, []Source{fileSource(input)}, settings, layout)
	if err != nil {
		return Task{}, err
	}
	return slices.Collect(plan.Tasks)[0], nil
}

func mirror(ctx context.Context, sources []Source, settings Settings, layout Layout) (*Plan, error) {
	kind := settings.Spec.Kind
	originals, err := FindOriginals(ctx, layout.References, layout.Folder)
	if err != nil {
		return nil, fmt.Errorf("--reference: %w", err)
	}
	if err := survey(ctx, settings.Spec, sources); err != nil {
		return nil, err
	}
	format := func(i int) imgio.Format { return cmp.Or(layout.Format, formatFor(kind, sources[i])) }
	names := outputNames(sources, func(i int) string { return "." + string(format(i)) })

	scored := kind == job.Run || layout.References != ""
	plan := &Plan{dir: layout.Folder, columns: tableColumns(kind, scored, anyStack(sources))}
	if settings.Spec.Recovery.Estimate {
		plan.columns = slices.Insert(plan.columns, slices.Index(plan.columns, "error"), "psnr_estimate", "psnr_uncertainty")
	}
	plan.Tasks = func(yield func(Task) bool) {
		for i, source := range sources {
			task := settings.task(source)
			if layout.Folder != "" {
				task.AddOutput(job.Output, filepath.Join(layout.Folder, filepath.FromSlash(names[i])), format(i))
			}
			if layout.References != "" && task.Err == nil {
				if task.Inputs[job.Reference], task.Err = originals.Of(source); task.Err != nil {
					task.Err = fmt.Errorf("--reference: %w", task.Err)
				}
			}
			if !yield(task) {
				return
			}
		}
	}
	return plan, nil
}

// survey fills in what the sources' headers say.
func survey(ctx context.Context, spec job.Spec, sources []Source) error {
	for i := 0; i < len(sources) && ctx.Err() == nil; i++ {
		shape := job.Shape(spec, sources[i].Path)
		sources[i].pixels = min(shape.Width*shape.Height, imgio.DefaultMaxPixels) * shape.Channels
		sources[i].depth = shape.Depth
		sources[i].stack = shape.Planes == imgio.Bands || shape.Planes == imgio.Frames
	}
	return ctx.Err()
}

func anyStack(sources []Source) bool {
	return slices.ContainsFunc(sources, func(s Source) bool { return s.stack })
}

// formatFor returns the commonest format that loses nothing of a source.
func formatFor(kind job.Kind, s Source) imgio.Format {
	switch {
	case kind == job.Measure:
		return job.NPZ
	case !s.stack && (s.depth == imgio.Uint8 || s.depth == imgio.Uint16 || s.depth == ""):
		return imgio.PNG
	}
	return imgio.TIFF
}
