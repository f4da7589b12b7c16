package cli

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/parnes-cs/parnes/internal/dev/testfiles"
)

// TestMain puts this test binary on the PATH as parnes, so tests run the real
// command in its own process.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"parnes": func() {
			code := Main(os.Args[1:])
			// A parent cannot learn its child's peak memory from rusage, which
			// is never below the parent's own.
			if path := os.Getenv("SAVE_PROC_STATUS"); path != "" {
				status, _ := os.ReadFile("/proc/self/status")
				_ = os.WriteFile(path, status, 0o666) // its reader notices a failure
			}
			os.Exit(code)
		},
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: scriptCommands})
}

// TestScriptsOnDataSets runs the scripts that read the public data sets, in $DATA.
func TestScriptsOnDataSets(t *testing.T) {
	data := testfiles.Path(t)
	testscript.Run(t, testscript.Params{Dir: "testdata/datasets", Cmds: scriptCommands,
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", data)
			return nil
		}})
}

var scriptCommands = map[string]func(ts *testscript.TestScript, neg bool, args []string){
	"exits":    exitsCommand,
	"within":   withinCommand,
	"keep":     keepCommand,
	"picture":  pictureCommand,
	"halve":    halveCommand,
	"hardlink": hardlinkCommand,
	"editmeta": editmetaCommand,
	"holds":    holdsCommand,
}

// exitsCommand is "exits CODE PROGRAM ARGS...": exec that demands one exit code.
func exitsCommand(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// withinCommand is "within KEY LOW HIGH": every JSON line of the last stdout has
// a number in that range.
func withinCommand(ts *testscript.TestScript, _ bool, args []string) {
	low, err := strconv.ParseFloat(args[1], 64)
	ts.Check(err)
	high, err := strconv.ParseFloat(args[2], 64)
	ts.Check(err)
	for line := range strings.SplitSeq(strings.TrimSpace(ts.ReadFile("stdout")), "\n") {
		var object map[string]json.RawMessage
		ts.Check(json.Unmarshal([]byte(line), &object))
		if v, err := strconv.ParseFloat(string(object[args[0]]), 64); err != nil || v < low || v > high {
			ts.Fatalf("%s is %q, want %g to %g", args[0], object[args[0]], low, high)
		}
	}
}

// keepCommand is "keep KEY": it sets $KEY to that value of the JSON on stdout.
func keepCommand(ts *testscript.TestScript, _ bool, args []string) {
	var object map[string]json.RawMessage
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &object))
	ts.Setenv(args[0], string(object[args[0]]))
}
