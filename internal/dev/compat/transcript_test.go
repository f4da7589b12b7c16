package compat

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// In a transcript, "$ parnes ..." is a command. The exit code and the JSON lines
// of its answer follow it. All other lines are remarks.
const prompt = "$ parnes "

func isAnswer(line string) bool {
	return strings.HasPrefix(line, "exit ") || strings.HasPrefix(line, `{"`)
}

// ask returns the answer to a command line, and what it wrote to stderr.
func ask(t *testing.T, dir, command string) (answer []string, stderr string) {
	stdout, stderr, code := parnes(t, dir, strings.Fields(strings.TrimPrefix(command, prompt))...)
	answer = []string{fmt.Sprint("exit ", code)}
	for line := range strings.Lines(stdout) {
		if strings.HasPrefix(line, `{"`) {
			answer = append(answer, strings.TrimSpace(line))
		}
	}
	return answer, stderr
}

func TestReleasedCommandsGiveTheSameAnswers(t *testing.T) {
	eachRelease(t, "transcript.txt", func(t *testing.T, path string) {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(filepath.Join(filepath.Dir(path), "files"))); err != nil {
			t.Fatal(err)
		}
		var recorded []string
		for lines := readLines(t, path); len(lines) > 0; {
			line, end := lines[0], 1
			for end < len(lines) && isAnswer(lines[end]) {
				end++
			}
			want := lines[1:end]
			lines, recorded = lines[end:], append(recorded, line)
			if !strings.HasPrefix(line, prompt) {
				continue
			}
			got, stderr := ask(t, dir, line)
			recorded = append(recorded, got...)
			if broken := compareAnswers(got, want); len(broken) > 0 && *recordFrom == "" {
				t.Errorf("%s\n%s\n%s", line, strings.Join(broken, "\n"), stderr)
			}
		}
		if *recordFrom != "" {
			writeLines(t, path, recorded)
		}
	})
}

// compareAnswers lists the promises of want that got breaks. New keys break none.
func compareAnswers(got, want []string) (broken []string) {
	if len(got) != len(want) || got[0] != want[0] {
		return []string{fmt.Sprintf("got %q, want %q", got, want)}
	}
	for i := 1; i < len(want); i++ {
		var now, then map[string]any
		if json.Unmarshal([]byte(got[i]), &now) != nil || json.Unmarshal([]byte(want[i]), &then) != nil {
			return []string{fmt.Sprintf("got %s, want %s, both as JSON", got[i], want[i])}
		}
		for key, released := range then {
			if value, ok := now[key]; !ok || !keeps(key, value, released) {
				broken = append(broken, fmt.Sprintf("%s is %v, and was %v", key, value, released))
			}
		}
	}
	return broken
}

// free are the keys whose values may change with a better method or wording.
var free = []string{"seconds", "residual", "sigma", "gap", "products", "iterations", "ssim", "estimated_noise", "error"}

// psnrSlack is how far a score may fall, in dB. It tells a file that is misread
// from a method that is tuned.
const psnrSlack = 1

func keeps(key string, value, released any) bool {
	if reflect.TypeOf(value) != reflect.TypeOf(released) {
		return false
	}
	number, isNumber := value.(float64)
	switch {
	case slices.Contains(free, key):
		return true
	case isNumber && key == "psnr":
		return number > released.(float64)-psnrSlack
	case isNumber:
		return math.Abs(number-released.(float64)) <= 1e-3*math.Abs(number)
	case key == "output" || key == "input" || key == "rows":
		return filepath.ToSlash(value.(string)) == released
	}
	return reflect.DeepEqual(value, released)
}

func TestBrokenPromisesAreNoticed(t *testing.T) {
	want := []string{"exit 0", `{"m":4,"psnr":30,"seconds":1,"status":"done"}`}
	broken := compareAnswers([]string{"exit 0", `{"m":4,"psnr":33,"seconds":2,"status":"done","new":1}`}, want)
	if broken != nil {
		t.Errorf("a compatible answer breaks %q", broken)
	}
	for _, got := range [][]string{
		{"exit 1", want[1]},
		{"exit 0"},
		{"exit 0", `{"m":4,"psnr":30,"status":"done"}`},
		{"exit 0", `{"m":5,"psnr":30,"seconds":1,"status":"done"}`},
		{"exit 0", `{"m":4,"psnr":28,"seconds":1,"status":"done"}`},
		{"exit 0", `{"m":4,"psnr":30,"seconds":"1","status":"done"}`},
		{"exit 0", `{"m":4,"psnr":30,"seconds":1,"status":"finished"}`},
	} {
		if compareAnswers(got, want) == nil {
			t.Errorf("%q passes for %q", got, want)
		}
	}
}
