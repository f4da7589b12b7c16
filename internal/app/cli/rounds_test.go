package cli

import (
	"os"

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
