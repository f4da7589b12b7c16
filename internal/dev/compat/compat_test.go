package compat

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/parnes-cs/parnes/internal/app/cli"
)

var (
	recordFrom = flag.String("record", "", "rewrite the answers in the folder of -release with this `binary`")
	release    = flag.String("release", "*", "the `folder` of testdata to use")
)

// TestMain puts this test binary on the PATH as parnes.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"parnes": func() { os.Exit(cli.Main(os.Args[1:])) }})
}

// eachRelease runs a test on the named file of every release.
func eachRelease(t *testing.T, name string, test func(t *testing.T, path string)) {
	if *recordFrom != "" && *release == "*" {
		t.Fatal("-record needs -release")
	}
	paths, err := filepath.Glob(filepath.Join("testdata", *release, name))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no %s in testdata/%s: %v", name, *release, err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(filepath.Dir(path)), func(t *testing.T) { test(t, path) })
	}
}

// parnes runs the command in a folder.
func parnes(t *testing.T, dir string, args ...string) (stdout, stderr string, code int) {
	t.Helper()
	program := "parnes"
	if *recordFrom != "" {
		program = *recordFrom
	}
	var out, errs strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &errs
	var exit *exec.ExitError
	if err := cmd.Run(); err != nil && !errors.As(err, &exit) {
		t.Fatal(err)
	}
	return out.String(), errs.String(), cmd.ProcessState.ExitCode()
}

func readLines(t *testing.T, path string) []string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(strings.TrimSpace(strings.ReplaceAll(string(text), "\r", "")), "\n")
}

func writeLines(t *testing.T, path string, lines []string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
}
