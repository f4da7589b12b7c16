//go:build linux

package cli

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"
)

// hollowNPY writes an array of bytes that are all zero, and take no room on the disk.
func hollowNPY(t *testing.T, path string, shape ...int) {
	sides, size := "", int64(1)
	for _, side := range shape {
		sides, size = sides+fmt.Sprint(side, ","), size*int64(side)
	}
	header := fmt.Sprintf("\x93NUMPY\x01\x00\xf6\x01%-501s\n", "{'descr':'|u1','fortran_order':False,'shape':("+sides+")}")
	check(t, os.WriteFile(path, []byte(header), 0o666))
	check(t, os.Truncate(path, int64(len(header))+size))
}

// The limits inside each file format have tests beside its reader.
func TestWhatIsBeyondALimitIsRefusedUnderACapOnMemoryAndTime(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	if slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("the race detector needs more memory than the cap")
	}
	dir := t.TempDir()
	for name, shape := range map[string][]int{
		"wide.npy": {11000, 11000}, "deep.npy": {2, 2, 10001}, "long.npy": {1 << 29}, "masks.npy": {20000, 128, 128},
		"axes.npy": slices.Repeat([]int{1}, 65),
	} {
		hollowNPY(t, filepath.Join(dir, name), shape...)
	}
	check(t, os.WriteFile(filepath.Join(dir, "few.csv"), bytes.Repeat([]byte("1\n2\n"), 32), 0o666))
	check(t, os.WriteFile(filepath.Join(dir, "token.csv"), bytes.Repeat([]byte("7"), 50<<20), 0o666))
	const walsh = " --size 32x32 --sensing walsh -o x.npz"
	for command, want := range map[string]string{
		"run wide.npy":                   "--max-pixels",
		"run deep.npy --planes bands":    `10000 planes.*split it\n`,
		"run /dev/zero":                  "not an image",
		"run sample:camera --shifts 65":  "64",
		"run sample:camera --memory 1MB": "--memory",
		"import long.npy" + walsh:        "268,435,456",
		"import axes.npy" + walsh:        "64",
		"import token.csv" + walsh:       "line 1",
		"import /dev/zero" + walsh:       "/dev/zero: ",

		"sweep sample:text --trials 10001 -o report":                      "10,?000",
		"import few.csv --sensing matrix --matrix masks.npy -o x.npz":     "268435456",
		"import few.csv --size 8192x8192 --sensing walsh -o x.npz":        "one reading for 16384 pixels",
		"import few.csv --size 1000000x1000000 --sensing pixels -o x.npz": "--max-pixels|at most",
		"patterns --size 8192x8192 --sensing walsh --ratio 1 -o shown":    "2,?097,?152",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		cmd := exec.CommandContext(ctx, "sh", "-c", "ulimit -d 700000; exec parnes "+command)
		cmd.Dir = dir
		text, _ := cmd.CombinedOutput()
		cancel()
		code := cmd.ProcessState.ExitCode()
		if code != exitFailed && code != exitUsage || strings.Count(string(text), "\n") > 3 ||
			!regexp.MustCompile(want).Match(text) {
			t.Errorf("%s: exit code %d\n%.400s", command, code, text)
		}
	}
}
