package cli

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// The folders in testdata/halfdone were written by release 752b53c, with the
// commands of the script there but only the input a.png.
func TestTheFirstReleasesFoldersResume(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/halfdone", Cmds: scriptCommands,
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS("testdata/halfdone")) },
	})
}
