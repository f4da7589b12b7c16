package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// check wants path to hold content, and its folder that many files.
func check(t *testing.T, path, content string, files int) {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if string(data) != content || len(entries) != files {
		t.Errorf("got %q and %v, want %q and %d files", data, entries, content, files)
	}
}

func TestOldContentStaysUntilTheEnd(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, Write(path, text("old")))
	long := strings.Repeat("new", 1<<16)
	must(t, Write(path, func(w io.Writer) error {
		defer check(t, path, "old", 2)
		return text(long)(w)
	}))
	check(t, path, long, 1)
}

func TestFailureLeavesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	must(t, Write(path, text("old")))
	full := errors.New("no space")
	if err := Write(path, func(io.Writer) error { return full }); !errors.Is(err, full) ||
		!strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
	check(t, path, "old", 1)
	defer func() {
		if recover() == nil {
			t.Error("the panic was swallowed")
		}
		check(t, path, "old", 1)
	}()
	_ = Write(path, func(io.Writer) error { panic("bug") })
}

func TestErrorsNameTheUsersPath(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "file")
	must(t, Write(file, text("")))
	for _, path := range []string{
		dir, filepath.Join(dir, "absent", "out"), filepath.Join(file, "out"),
		filepath.Join(dir, "new") + string(os.PathSeparator),
	} {
		for _, err := range []error{CheckWritable(path), Write(path, text("new"))} {
			if err == nil || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), tempPrefix) {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
	must(t, CheckWritable(filepath.Join(dir, "out")))
	check(t, file, "", 1)
}

func TestLongestName(t *testing.T) {
	path := filepath.Join(t.TempDir(), strings.Repeat("n", 255))
	must(t, Write(path, text("new")))
	check(t, path, "new", 1)
	if CheckWritable(path+"n") == nil {
		t.Error("a name that is too long passed the check")
	}
}

func TestPermissionsLinksAndDevices(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix permissions and links")
	}
	dir := t.TempDir()
	mode := func(name string) fs.FileMode {
		info, err := os.Lstat(filepath.Join(dir, name))
		must(t, err)
		return info.Mode()
	}
	path := filepath.Join(dir, "out")
	must(t, os.WriteFile(filepath.Join(dir, "plain"), nil, 0o666))
	must(t, Write(path, text("old")))
	if mode("out") != mode("plain") {
		t.Errorf("a new file has mode %v, want %v", mode("out"), mode("plain"))
	}
	must(t, os.Chmod(path, 0o640))
	must(t, os.Symlink("out", filepath.Join(dir, "link")))
	must(t, Write(filepath.Join(dir, "link"), text("new")))
	if check(t, path, "new", 3); mode("out") != 0o640 || mode("link")&fs.ModeSymlink == 0 {
		t.Errorf("modes became %v and %v", mode("out"), mode("link"))
	}
	if device, err := inspect(os.DevNull); err != nil || !device.isStream() {
		t.Errorf("a device would be replaced (%v)", err)
	}
	must(t, os.Chmod(path, 0o440))
	if err := Write(path, text("newer")); os.Geteuid() != 0 && !errors.Is(err, fs.ErrPermission) {
		t.Errorf("writing a read-only file gave %v", err)
	}
}

func TestRemoveLeftovers(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "mine.tmp")
	must(t, Write(path, text("mine")))
	left, err := target{path: path}.createTemp()
	must(t, err)
	must(t, left.Close())
	if !IsTemp(filepath.Base(left.Name())) || IsTemp("mine.tmp") {
		t.Error("IsTemp is wrong")
	}
	must(t, RemoveLeftovers(dir))
	check(t, path, "mine", 1)
	must(t, RemoveLeftovers(filepath.Join(dir, "absent")))
}
