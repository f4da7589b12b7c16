package batch

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parnes-cs/parnes/internal/app/job"
	"github.com/parnes-cs/parnes/measure"
	"github.com/parnes-cs/parnes/recover"
)

// keeping runs a command on one core, and returns where it moved files to.
func keeping(t *testing.T, cmd command) (places []string) {
	t.Helper()
	cmd.executor = job.NewLocal(1, 0)
	cmd.kept = func(_, to string) { places = append(places, filepath.ToSlash(to)) }
	cmd.worked(t)
	return places
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %.40q (%v), want %q", path, got, err, want)
	}
}

func TestTheUsersFilesAreKeptAsideAndOursAreNot(t *testing.T) {
	inSmallTree(t)
	for _, name := range []string{ResultsFile, "a.png", "sub/c.png", "notes.txt"} {
		writeFile(t, "out/"+name, "my "+name)
	}
	cmd := newCommand("out")
	expect(t, keeping(t, cmd), "out/kept-aside/results.csv", "out/kept-aside/a.png", "out/kept-aside/sub/c.png")
	expectContent(t, "out/kept-aside/sub/c.png", "my sub/c.png")
	expectContent(t, "out/notes.txt", "my notes.txt")

	cmd.settings.Spec.Sensing.Ratio, cmd.version = 0.5, "v9"
	expect(t, keeping(t, cmd))

	// What the user has edited is the user's, and replaces nothing that was kept.
	table, err := os.ReadFile("out/" + ResultsFile)
	must(t, err)
	writeFile(t, "out/"+ResultsFile, string(table)+"a remark\n")
	writeFile(t, "out/a.png", "retouched")
	expect(t, keeping(t, cmd), "out/kept-aside/results~2.csv", "out/kept-aside/a~2.png")
	expectContent(t, "out/kept-aside/a.png", "my a.png")
	expectContent(t, "out/kept-aside/a~2.png", "retouched")

	must(t, errors.Join(os.RemoveAll("out/"+AsideFolder), os.Remove("out/notes.txt")))
	cmd.out = "fresh"
	cmd.worked(t)
	expectAsFresh(t)
}

func TestAFileBehindALinkIsNotOverwritten(t *testing.T) {
	inSmallTree(t)
	writeFile(t, "mine/photo.png", "mine")
	must(t, os.Mkdir("out", 0o777))
	symlink(t, "../mine/photo.png", "out/a.png")
	expect(t, keeping(t, newCommand("out")), "out/kept-aside/a.png")
	expectContent(t, "mine/photo.png", "mine")
	expectContent(t, "out/kept-aside/a.png", "mine")
}

// A meddler is an executor of one slot that acts before and after each job.
type meddler struct {
	before func(job.Job)
	after  error
}

func (meddler) Slots() int { return 1 }

func (m meddler) Execute(ctx context.Context, j job.Job) (job.Result, error) {
	m.before(j)
	result, err := job.NewLocal(1, 0).Execute(ctx, j)
	return result, errors.Join(err, m.after)
}

func TestAnOutputWithoutARecordIsStillOurs(t *testing.T) {
	inSmallTree(t)
	cmd := newCommand("out")
	cmd.executor = meddler{func(job.Job) {}, job.FatalError{Err: io.ErrUnexpectedEOF}}
	if err := cmd.try(t.Context(), func(Outcome) {}); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Fatal(err)
	}
	cmd.settings.Spec.Sensing.Ratio = 0.5
	expect(t, keeping(t, cmd))
}

func TestTheLossOfTheOutputFolderIsOneStop(t *testing.T) {
	for name, remove := range map[string]func() error{
		"removed":  func() error { return os.RemoveAll("out") },
		"replaced": func() error { return errors.Join(os.Rename("out", "old"), os.MkdirAll("out/.parnes", 0o777)) },
	} {
		t.Run(name, func(t *testing.T) {
			inSmallTree(t)
			cmd, jobs, reports := newCommand("out"), 0, 0
			cmd.executor = meddler{before: func(job.Job) {
				if jobs++; jobs == 2 && remove() != nil {
					t.Error("an open folder cannot be removed")
				}
			}}
			err := cmd.try(t.Context(), func(Outcome) { reports++ })
			if err == nil || !strings.HasPrefix(err.Error(), "the output folder out was removed") || jobs != 2 || reports != 1 {
				t.Errorf("after %d jobs and %d rows: %v", jobs, reports, err)
			}
		})
	}
}

func TestARemovedSubfolderIsMadeAgain(t *testing.T) {
	inTree(t, "in/sub/a.png", "in/sub/b.png")
	cmd := newCommand("out")
	cmd.executor = meddler{before: func(job.Job) { _ = os.RemoveAll("out/sub") }}
	must(t, cmd.try(t.Context(), func(o Outcome) { expect(t, []string{o.Row.Error}, "") }))
}

// sweepRows sweeps in/a.npy, and returns each row's error or the state of its run.
func sweepRows(t *testing.T, executor job.Executor) (rows []string) {
	t.Helper()
	lowpass := runSettings()
	lowpass.Spec.Sensing.Sensing = measure.Lowpass
	sweep, err := NewSweep(t.Context(), []Source{fileSource("in/a.npy")}, Grid{
		Sensings: []Settings{lowpass}, Methods: []recover.Options{{Method: recover.Linear}},
		Ratios: []float64{0.1, 0.2, 0.3, 0.4}, Trials: 1,
	}, "out")
	must(t, err)
	folder, err := OpenFolder(&sweep.Plan, "")
	must(t, err)
	defer folder.Close() //nolint:errcheck // nothing is buffered
	must(t, Batch{Tasks: sweep.Tasks, Executor: executor, Folder: folder, Report: func(o Outcome) {
		rows = append(rows, o.Row.Error+map[bool]string{true: "skipped"}[o.Skipped])
	}}.Run(t.Context()))
	return rows
}

func TestAnInputReplacedDuringASweepIsReportedAndThenRedone(t *testing.T) {
	inTree(t, "in/a.npy")
	info, err := os.Stat("in/a.npy")
	must(t, err)
	rows := sweepRows(t, meddler{before: func(j job.Job) {
		if j.Sensing.Ratio == 0.2 { // after its sum was taken, and with the same size and time
			writeImage(t, "in/a.npy", 9)
			must(t, os.Chtimes("in/a.npy", info.ModTime(), info.ModTime()))
		}
	}})
	if len(rows) != 2 || rows[0] != "" || !strings.HasPrefix(rows[1], "in/a.npy was changed") {
		t.Errorf("got %q", rows)
	}
	expect(t, sweepRows(t, job.NewLocal(1, 0)), slices.Repeat([]string{""}, 4)...)
	// Nor was the new image's result recorded as the old one's.
	writeImage(t, "in/a.npy", 0)
	expect(t, sweepRows(t, job.NewLocal(1, 0))[1:], "", "", "")
}
