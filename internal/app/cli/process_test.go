//go:build unix

package cli

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/parnes-cs/parnes/imgio"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// scenes makes a folder whose subfolder "in" holds n images, a hundred to a folder.
func scenes(t testing.TB, n, side int) string {
	t.Helper()
	dir := t.TempDir()
	for i := range n {
		path := filepath.Join(dir, "in", fmt.Sprint(i/100), fmt.Sprint(i, ".png"))
		check(t, writePicture(path, scene(side, side, 1, imgio.Uint8, float64(i))))
	}
	return dir
}

func parnesIn(dir string, args ...string) *exec.Cmd {
	cmd := exec.Command("parnes", args...)
	cmd.Dir = dir
	return cmd
}

// finish runs a command to its end, and returns and removes the content of the
// folder "out", less the times.
func finish(t *testing.T, dir string, args ...string) map[string]string {
	t.Helper()
	if text, err := parnesIn(dir, args...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	out := filepath.Join(dir, "out")
	names, err := filesIn(out)
	check(t, err)
	files := map[string]string{}
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join(out, name))
		check(t, err)
		files[name] = string(content)
	}
	rows, err := csv.NewReader(strings.NewReader(files["results.csv"])).ReadAll()
	check(t, err)
	seconds := slices.Index(rows[0], "seconds")
	for _, row := range rows {
		row[seconds] = ""
	}
	files["results.csv"] = fmt.Sprintf("%q", rows)
	if page, ok := files["report.html"]; ok {
		files["report.html"] = regexp.MustCompile("<tfoot>.*").ReplaceAllString(page, "")
	}
	check(t, os.RemoveAll(out))
	return files
}

func expectSameFiles(t *testing.T, got, want map[string]string) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Errorf("the folder differs from an undisturbed run's:\n%q\n%.2000s\n%.2000s",
			slices.Sorted(maps.Keys(got)), got["results.csv"], want["results.csv"])
	}
}

// signalAfter starts a command and signals it a delay after it has reported that
// many rows of new work. It returns the exit code, which is -1 after a kill.
func signalAfter(t *testing.T, cmd *exec.Cmd, rows int, delay time.Duration, signal os.Signal) int {
	t.Helper()
	stdout, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	for lines := bufio.NewScanner(stdout); rows > 0 && lines.Scan(); {
		if !strings.Contains(lines.Text(), `"skipped"`) {
			rows--
		}
	}
	time.Sleep(delay)
	_ = cmd.Process.Signal(signal) // it may have ended
	_ = cmd.Wait()                 // the exit code tells
	return cmd.ProcessState.ExitCode()
}

func TestARerunAfterKillsEndsAsAnUndisturbedRun(t *testing.T) {
	for name, c := range map[string]struct {
		images int
		args   []string
	}{
		"run":   {60, []string{"run", "in", "-o", "out", "--json"}},
		"sweep": {3, []string{"sweep", "in", "-o", "out", "--json", "--trials", "2", "--target-psnr", "26"}},
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name == "sweep" {
				t.Skip("draws the charts twice")
			}
			t.Parallel()
			dir := scenes(t, c.images, 24)
			want := finish(t, dir, c.args...)
			rng, killed := rand.New(rand.NewPCG(1, 2)), 0
			for round := range 12 {
				args := c.args
				if round%4 == 3 { // leaves outputs that look finished but are not these
					args = append(slices.Clone(args), "--seed", "9")
				}
				if signalAfter(t, parnesIn(dir, args...), rng.IntN(4),
					time.Duration(rng.IntN(4000))*time.Microsecond, os.Kill) == -1 {
					killed++
				}
			}
			if killed == 0 {
				t.Fatal("every run ended before it could be killed")
			}
			expectSameFiles(t, finish(t, dir, c.args...), want)
		})
	}
}

func TestARerunAfterAFullDiskEndsAsAnUndisturbedRun(t *testing.T) {
	dir := scenes(t, 12, 24)
	args := []string{"run", "in", "-o", "out"}
	want := finish(t, dir, args...)

	// A limit on file sizes cuts a write short as a full disk does: here the
	// first output's, or the journal's in the middle of a record.
	for _, blocks := range []string{"0", "1", "3"} {
		cmd := exec.Command("sh", "-c", "ulimit -f "+blocks+"; exec parnes run in -o out")
		cmd.Dir = dir
		if text, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != exitFailed ||
			!strings.Contains(string(text), "file too large") {
			t.Fatalf("with %s blocks: %v\n%s", blocks, cmd.ProcessState, text)
		}
		expectSameFiles(t, finish(t, dir, args...), want)
	}

	if _, err := os.Stat("/dev/full"); err != nil {
		return
	}
	output := filepath.Join(dir, "out", "0", "5.png")
	check(t, os.MkdirAll(filepath.Dir(output), 0o777))
	check(t, os.Symlink("/dev/full", output))
	if text, err := parnesIn(dir, args...).CombinedOutput(); err == nil ||
		!strings.Contains(string(text), "no space left on device; free some space") {
		t.Fatalf("%v\n%s", err, text)
	}
	check(t, os.Remove(output))
	expectSameFiles(t, finish(t, dir, args...), want)
}

func TestASignalEndsASolveAndLeavesNoPartialFile(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		dir := scenes(t, 1, 8)
		cmd := parnesIn(dir, "run", "in/0/0.png", "sample:astronaut", "-o", "out", "--json",
			"--sigma", "0", "--shifts", "64", "--max-iter", "100")
		var messages strings.Builder
		cmd.Stderr = &messages
		if code := signalAfter(t, cmd, 1, 50*time.Millisecond, signal); code != exitInterrupted {
			t.Errorf("%v: exit code %d", signal, code)
		}
		if !strings.Contains(messages.String(), "interrupted after 1 of 2 images; run the same command again to resume") {
			t.Errorf("%v: %s", signal, &messages)
		}
		if files, err := filesIn(filepath.Join(dir, "out")); err != nil || !slices.Equal(files, []string{"0.png"}) {
			t.Errorf("%v: left %q (%v)", signal, files, err)
		}
	}
}
