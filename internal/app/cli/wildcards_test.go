package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestWildcardsMatchAsOnWindows(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{
		"trip [1]/a.png", "trip [1]/B.PNG", "trip [1]/._a.png", "trip [1]/c.jpg", "trip 1/d.png",
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil || os.WriteFile(name, nil, 0o666) != nil {
			t.Fatal("cannot make", name)
		}
	}
	for pattern, want := range map[string]string{
		"trip [1]/*.png": "trip [1]/B.PNG, trip [1]/a.png",
		"t*/?.jpg":       "trip [1]/c.jpg",
		"*.png":          "",
	} {
		if got := filepath.ToSlash(strings.Join(matchesOf(pattern, true), ", ")); got != want {
			t.Errorf("%s matches %q, want %q", pattern, got, want)
		}
	}
}
