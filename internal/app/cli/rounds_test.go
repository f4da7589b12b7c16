package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func init() { scriptCommands["rounds"] = roundsCommand }

// roundsCommand is "rounds SCENE DARK DIR SCAN FLAGS...": the closed loop of an adaptive scan,
// with the camera of detectCommand. The flags are those of patterns.
func roundsCommand(ts *testscript.TestScript, _ bool, args []string) {
	view, dark, dir, scan := args[0], args[1], args[2], args[3]
	for {
		ts.Check(ts.Exec("parnes", append([]string{"patterns", "-o", dir}, args[3:]...)...))
		if _, err := os.Stat(ts.MkAbs(dir + "/rows.csv")); err != nil {
			return
		}
		detectCommand(ts, false, []string{dir, view, "readings.csv", "0", dark})
		ts.Check(ts.Exec("parnes", "import", "readings.csv", "--rows", dir+"/rows.csv", "-o", scan))
	}
}

// guideCommands returns the commands of a guide's shell blocks, less those on a data set.
func guideCommands(t *testing.T, name string) (commands []string) {
	page := manualPage(t, "docs/"+name)
	for _, match := range regexp.MustCompile(`(?m)^ *(parnes [^&|\n]*[^&|\s])`).FindAllStringSubmatch(page, -1) {
		if !strings.Contains(match[1], "set11/") {
			commands = append(commands, match[1])
		}
	}
	return commands
}

func TestGuidesToAdaptiveSensingAndRatios(t *testing.T) {
	const importRound = "parnes import readings.csv --rows round/rows.csv -o scan.npz" // as roundsCommand does
	for name, check := range map[string]string{
		"adaptive.md": "stdout '^estimate +\\d'\nalike view.png scene.tif 12\n",
		"ratios.md": "stdout '^PSNR +3[0-4]'\n" +
			"grep '32 dB needs' report/report.html\ngrep 'no original' fewer/report.html\n",
	} {
		script := "picture view.png 64 32 1 uint8\n"
		for _, command := range guideCommands(t, name) {
			if flags, ok := strings.CutPrefix(command, "parnes patterns "); ok {
				script += "rounds view.png 1000 round " + flags + "\n"
			} else if command != importRound {
				script += "exec " + command + "\n"
			}
		}
		runScript(t, name, script+check)
	}
}
