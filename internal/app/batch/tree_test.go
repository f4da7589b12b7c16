package batch

import (
	"context"
	"encoding/csv"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/imgio"
	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/recover"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// writeImage writes a small grey picture that differs for each seed.
func writeImage(t testing.TB, path string, seed uint64) {
	t.Helper()
	const side = 16
	img := imgio.New(side, side, 1, imgio.Uint8)
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range img.Pix {
		img.Pix[i] = float64((i%side+i/side)*100/side + rng.IntN(50))
	}
	format, err := imgio.FormatOf(path)
	must(t, err)
	var content strings.Builder
	must(t, imgio.Encode(&content, img, format, imgio.WriteOptions{}))
	writeFile(t, path, content.String())
}

func writeFile(t testing.TB, path, content string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(content), 0o666))
}

func symlink(t *testing.T, target, name string) {
	t.Helper()
	if err := os.Symlink(target, name); err != nil {
		t.Skip("no symbolic links here:", err)
	}
}

// inTree moves to a new folder that holds these images.
func inTree(t *testing.T, names ...string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i, name := range names {
		writeImage(t, name, uint64(i))
	}
}

func runSettings() Settings {
	return Settings{Spec: job.Spec{Kind: job.Run, Recovery: recover.Options{Method: recover.Linear}}}
}

// A command is what "parnes run in -o out" would do.
type command struct {
	in, out  string
	settings Settings
	executor job.Executor
	version  string
	kept     func(from, to string) // may be nil
}

func newCommand(out string) command {
	return command{in: "in", out: out, settings: runSettings(), executor: job.NewLocal(0, 0)}
}

func (c command) try(ctx context.Context, report func(Outcome)) error {
	listing, err := Find(ctx, c.settings.Spec.Kind, []string{c.in}, c.out)
	if err != nil {
		return err
	}
	plan, err := Mirror(ctx, listing.Sources, c.settings, Layout{Folder: c.out})
	if err != nil {
		return err
	}
	folder, err := OpenFolder(plan, c.version)
	if err != nil {
		return err
	}
	defer folder.Close() //nolint:errcheck // nothing is buffered
	if c.kept != nil {
		folder.Kept = c.kept
	}
	return Batch{Tasks: plan.Tasks, Executor: c.executor, Folder: folder, Report: report}.Run(ctx)
}

// worked runs the command and returns the names of the inputs that it did not skip.
func (c command) worked(t *testing.T) string {
	t.Helper()
	var names []string
	must(t, c.try(t.Context(), func(o Outcome) {
		if !o.Skipped {
			names = append(names, o.Task.Name)
		}
	}))
	return strings.Join(names, " ")
}

// snapshot returns the content of an output folder, but for its state and the
// columns of its table that depend on the clock or the folder's name.
func snapshot(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == stateFolder {
			return fs.SkipDir
		} else if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(content)
		return err
	}))
	rows, err := csv.NewReader(strings.NewReader(files[ResultsFile])).ReadAll()
	must(t, err)
	files[ResultsFile] = ""
	for _, row := range rows {
		for i, cell := range row {
			if rows[0][i] != "seconds" {
				files[ResultsFile] += strings.TrimPrefix(cell, dir+string(filepath.Separator)) + ","
			}
		}
		files[ResultsFile] += "\n"
	}
	return files
}

func names(sources []Source) []string {
	var all []string
	for _, s := range sources {
		all = append(all, s.Name)
	}
	return all
}

func expect(t *testing.T, got []string, want ...string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
