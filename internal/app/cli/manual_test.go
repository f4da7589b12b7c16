package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/parnes-cs/parnes/internal/kernel/simd"
)

const checkout = "../../.."

func manualPage(t *testing.T, name string) string {
	t.Helper()
	page, err := os.ReadFile(filepath.Join(checkout, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

// runScript runs a script that a test has put together.
func runScript(t *testing.T, name, script string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, name+".txtar"), []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Dir: dir, Cmds: scriptCommands})
}

// usersFiles makes the files that the manual's commands take to be the reader's.
const usersFiles = `picture photos/a.png 32 24 1 uint8
picture photos/b.jpg 24 24 3 uint8
picture view.png 64 64 1 uint8
exec parnes patterns --size 64x64 --sensing walsh --ratio 5% -o shown
detect shown view.png readings.csv -1 0
picture A.npy 12 6 1 float64
picture b.npy 1 6 1 float64
`

// The guides to instruments have tests of their own, which also play the instrument.
func TestCommandsInTheManualRun(t *testing.T) {
	if testing.Short() || !simd.AVX2 {
		t.Skip("too slow for -short, or without the vector kernels")
	}
	blocks := regexp.MustCompile("(?s)```sh\n.*?```")
	commands := regexp.MustCompile(`(?m)^(?:go run \./cmd/)?(parnes [^#\n]*)`)
	for _, name := range []string{"README.md", "docs/cli.md", "docs/batches.md"} {
		script, shell := usersFiles, strings.Join(blocks.FindAllString(manualPage(t, name), -1), "\n")
		for _, match := range commands.FindAllStringSubmatch(shell, -1) {
			script += "exec " + match[1] + "\n"
			if name == "README.md" && strings.HasPrefix(match[0], "go run") {
				shown := regexp.MustCompile(`(?m)^PSNR +\d+\.\d`).FindStringSubmatch(manualPage(t, name))
				script += "stdout '" + shown[0] + "'\n"
			}
		}
		if script == usersFiles {
			t.Errorf("%s has no commands", name)
		}
		runScript(t, filepath.Base(name), script)
	}
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(checkout, "docs", "*.md"))
	links := regexp.MustCompile(`(?:\]\(|src=")([\w./-]*)(?:#([\w-]+))?[)"]`)
	for _, page := range append(pages, filepath.Join(checkout, "README.md")) {
		text, _ := os.ReadFile(page)
		for _, link := range links.FindAllStringSubmatch(string(text), -1) {
			target, err := text, error(nil)
			if link[1] != "" {
				target, err = os.ReadFile(filepath.Join(filepath.Dir(page), link[1]))
			}
			heading := "(?im)^#+ " + strings.ReplaceAll(link[2], "-", `\W+`) + `\W*$`
			if err != nil || link[2] != "" && !regexp.MustCompile(heading).Match(target) {
				t.Errorf("%s: %s leads nowhere", filepath.Base(page), link[0])
			}
		}
	}
}
