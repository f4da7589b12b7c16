package cli

import (
	"strings"
	"testing"
)

func TestAFileNameCannotSteerTheTerminal(t *testing.T) {
	var screen strings.Builder
	c := console{stdout: &screen, stderr: &screen}
	const name = "é\x1b[2J\r\n\u009b\u202e.png"
	c.fieldf("input", "%s", name)
	c.notef("%s", name)
	c.warnf("%s", name)
	c.errorf("%s", name)
	if text := screen.String(); strings.ContainsAny(text, "\x1b\r\u009b\u202e") ||
		strings.Count(text, "\n") != 4 || strings.Count(text, "é") != 4 {
		t.Errorf("printed %q", text)
	}
}
