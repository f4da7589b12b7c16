package batch

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/internal/app/job"
)

const everything = "a.png b.png sub/c.png"

func inSmallTree(t *testing.T) { inTree(t, "in/a.png", "in/b.png", "in/sub/c.png") }

func TestRerunRedoesOnlyWhatChanged(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*testing.T, *command)
		redone string
	}{
		"nothing": {func(*testing.T, *command) {}, ""},
		"touched input": {func(t *testing.T, _ *command) {
			must(t, os.Chtimes("in/a.png", time.Time{}, time.Unix(1e9, 0)))
		}, ""},
		"other limits": {func(_ *testing.T, c *command) {
			c.settings.Spec.MaxPixels, c.executor = 999, job.NewLocal(1, 1e9)
		}, ""},
		"removed input": {func(t *testing.T, _ *command) {
			must(t, errors.Join(os.Remove("in/a.png"), os.Remove("out/a.png")))
		}, ""},
		"deleted table":  {func(t *testing.T, _ *command) { must(t, os.Remove("out/"+ResultsFile)) }, ""},
		"leftover":       {func(t *testing.T, _ *command) { writeFile(t, "out/sub/.parnes-X.tmp", "half") }, ""},
		"new input":      {func(t *testing.T, _ *command) { writeImage(t, "in/d.png", 9) }, "d.png"},
		"changed input":  {func(t *testing.T, _ *command) { writeImage(t, "in/b.png", 9) }, "b.png"},
		"deleted output": {func(t *testing.T, _ *command) { must(t, os.RemoveAll("out/sub")) }, "sub/c.png"},
		"other ratio":    {func(_ *testing.T, c *command) { c.settings.Spec.Sensing.Ratio = 0.5 }, everything},
		"other seed":     {func(_ *testing.T, c *command) { c.settings.Spec.Sensing.Seed = 1 }, everything},
		"other version":  {func(_ *testing.T, c *command) { c.version = "v9" }, everything},
		"there and back": {func(t *testing.T, c *command) {
			other := *c
			other.settings.Spec.Sensing.Ratio = 0.5
			other.worked(t)
		}, everything},
	} {
		t.Run(name, func(t *testing.T) {
			inSmallTree(t)
			cmd := newCommand("out")
			expect(t, []string{cmd.worked(t)}, everything)
			c.change(t, &cmd)
			expect(t, []string{cmd.worked(t)}, c.redone)
			cmd.out = "fresh"
			cmd.worked(t)
			expectAsFresh(t)
		})
	}
}

// expectAsFresh compares the folder "out" with the folder "fresh".
func expectAsFresh(t *testing.T) {
	t.Helper()
	if got, want := snapshot(t, "out"), snapshot(t, "fresh"); !maps.Equal(got, want) {
		t.Errorf("%d files, and %d afresh; tables:\n%s\n%s", len(got), len(want), got[ResultsFile], want[ResultsFile])
	}
}

func TestAChangeThatKeepsSizeAndTimeIsSeen(t *testing.T) {
	inTree(t)
	for seed := range uint64(2) {
		writeImage(t, "in/a.npy", seed)
		must(t, os.Chtimes("in/a.npy", time.Time{}, time.Unix(1e9, 0)))
		expect(t, []string{newCommand("out").worked(t)}, "a.npy")
	}
}

func TestAJournalCutAnywhereLosesOnlyItsTail(t *testing.T) {
	inSmallTree(t)
	newCommand("fresh").worked(t)
	cmd := newCommand("out")
	cmd.worked(t)
	const path = "out/.parnes/journal"
	whole, err := os.ReadFile(path)
	must(t, err)
	wholeRecord := regexp.MustCompile(`"key".*\n`)
	first := wholeRecord.FindIndex(whole)[1] - 1
	for _, cut := range []int{0, 5, first / 2, first, first + 1, first + 20, len(whole) - 1} {
		writeFile(t, path, string(whole[:cut]))
		want := 3 - len(wholeRecord.FindAll(whole[:cut], -1))
		if redone := len(strings.Fields(cmd.worked(t))); redone != want {
			t.Errorf("cut at %d: %d redone, want %d", cut, redone, want)
		}
		expect(t, []string{cmd.worked(t)}, "")
		expectAsFresh(t)
	}
	writeFile(t, path, strings.Replace(string(whole), `"width":16`, `"width":17`, 1))
	if redone := cmd.worked(t); len(strings.Fields(redone)) != 1 {
		t.Errorf("after damage to one record, %q was redone", redone)
	}
}

func FuzzRecord(f *testing.F) {
	f.Add([]byte(`{"key":"000102030405060708090a0b0c0d0e0f","result":{"row":{"input":"","m":1,"psnr":null}},` +
		`"outputs":{"output":"00"}}`))
	f.Add([]byte(`{"result":{"row":{"m":1,"gap":0.5}}}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		r, ok := parseRecord([]byte(checksum(body) + " " + string(body) + "\n"))
		if !ok {
			return
		}
		new(Summary).Add(Outcome{Result: r.Result})
		if _, err := csvCells(r.Result.Row, sweepColumns(false)); err != nil {
			t.Errorf("an accepted record cannot be written: %v", err)
		}
	})
}

// A shrinkingDisk is an executor whose outputs fail once so many bytes are written.
type shrinkingDisk struct {
	job.Executor
	room *atomic.Int64
}

func (d shrinkingDisk) Execute(ctx context.Context, j job.Job) (job.Result, error) {
	write := j.Write
	j.Write = func(role job.Role, content func(io.Writer) error) error {
		return write(role, func(file io.Writer) error { return content(shortWriter{file, d.room}) })
	}
	return d.Executor.Execute(ctx, j)
}

type shortWriter struct {
	file io.Writer
	room *atomic.Int64
}

func (w shortWriter) Write(p []byte) (int, error) {
	if w.room.Add(-int64(len(p))) < 0 {
		return 0, syscall.ENOSPC
	}
	return w.file.Write(p)
}

func TestAFullDiskStopsTheBatchAndARerunFinishesIt(t *testing.T) {
	inSmallTree(t)
	newCommand("fresh").worked(t)
	for room := int64(0); room < 500; room += 70 {
		must(t, os.RemoveAll("out"))
		disk := shrinkingDisk{job.NewLocal(0, 0), new(atomic.Int64)}
		disk.room.Store(room)
		cmd := newCommand("out")
		cmd.executor = disk
		err := cmd.try(t.Context(), func(Outcome) {})
		if !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), "run the same command again") {
			t.Fatalf("with %d bytes of room: %v", room, err)
		}
		newCommand("out").worked(t)
		expectAsFresh(t)
	}
}

func TestWindowsHasItsOwnCodesForAFullDisk(t *testing.T) {
	for _, code := range []syscall.Errno{39, 112, 1295} {
		err := &os.PathError{Op: "write", Path: "a.png", Err: code}
		if !diskFull(err, "windows") || diskFull(err, "linux") {
			t.Errorf("code %d is misread", code)
		}
	}
}

func TestAnInterruptedRunLeavesNoOutdatedTable(t *testing.T) {
	inSmallTree(t)
	cmd := newCommand("out")
	cmd.worked(t)
	cmd.settings.Spec.Sensing.Ratio, cmd.executor = 0.5, job.NewLocal(1, 0)
	ctx, cancel := context.WithCancel(t.Context())
	if err := cmd.try(ctx, func(Outcome) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if _, err := os.Stat("out/" + ResultsFile); err == nil {
		t.Error("the old table is still there")
	}
	expect(t, []string{cmd.worked(t)}, "b.png sub/c.png")
}

func TestASecondRunOnOneFolderIsRefused(t *testing.T) {
	inSmallTree(t)
	must(t, newCommand("out").try(t.Context(), func(Outcome) {
		err := newCommand("out").try(t.Context(), func(Outcome) {})
		if err == nil || !strings.Contains(err.Error(), "another parnes is writing to out") {
			t.Errorf("got %v", err)
		}
	}))
	expect(t, []string{newCommand("out").worked(t)}, "")
}
