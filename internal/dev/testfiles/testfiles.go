// Package testfiles finds the public data sets that tests read but the
// repository does not ship: ../shared/data, beside the checkout.
package testfiles

import (
	"os"
	"path/filepath"
	"testing"
)

// Path returns the path of a file or folder in the data sets, and skips the
// test if they are absent.
func Path(t testing.TB, elem ...string) string {
	t.Helper()
	root, err := filepath.Abs(".")
	if err != nil {
		t.Fatal(err)
	}
	for !exists(filepath.Join(root, "go.mod")) && root != filepath.Dir(root) {
		root = filepath.Dir(root)
	}
	data := filepath.Join(filepath.Dir(root), "shared", "data")
	if !exists(data) {
		t.Skip("the data sets are not in ../shared/data")
	}
	return filepath.Join(append([]string{data}, elem...)...)
}

// Glob returns the files of the data sets that match a slash-separated pattern,
// and fails the test if none does.
func Glob(t testing.TB, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(Path(t, filepath.FromSlash(pattern)))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file matches %s (%v)", pattern, err)
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
