package cli

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMRIGuide runs the guide's commands, and requires the output that it shows.
func TestMRIGuide(t *testing.T) {
	var script strings.Builder
	shown := regexp.MustCompile(`(?m)^(parnes .*-|[a-z]+  +).*`)
	for _, line := range shown.FindAllString(manualPage(t, "docs/mri.md"), -1) {
		switch {
		case !strings.HasPrefix(line, "parnes "):
			script.WriteString("grep '^" + strings.ReplaceAll(regexp.QuoteMeta(line), "'", "''") + "$' first.txt\n")
		case script.Len() == 0:
			script.WriteString("exec " + line + "\ncp stdout first.txt\n")
		default:
			script.WriteString("exec " + line + "\n! stderr warning\n")
		}
	}
	script.WriteString(`exists compared.png fast.hdr
grep '25% \(4×\)' report/report.html
exec parnes compare full.tif fast.tif --json
within psnr 45 60
`)
	runScript(t, "guide", script.String())
}

func TestMRIFiles(t *testing.T) {
	fixtures, err := filepath.Abs("../../format/arrayfile/testdata")
	if err != nil {
		t.Fatal(err)
	}
	setup := func(env *testscript.Env) error {
		env.Setenv("FIXTURES", fixtures)
		return nil
	}
	testscript.Run(t, testscript.Params{Files: []string{"testdata/mri.txtar"}, Cmds: scriptCommands, Setup: setup})
}
