package recover_test

import (
	"os"
	"strings"
	"testing"
)

func TestREADMEShowsTheExampleThatRuns(t *testing.T) {
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return strings.Join(strings.Fields(string(text)), " ")
	}
	_, rest, _ := strings.Cut(read("../README.md"), "```go")
	if shown, _, _ := strings.Cut(rest, "```"); shown == "" || !strings.Contains(read("example_test.go"), shown) {
		t.Errorf("the README's Go code is not that of Example:\n%s", shown)
	}
}
