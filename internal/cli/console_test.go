package cli

import "testing"

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		`UPPER é 写真 "a"\b.JPG`: `UPPER é 写真 "a"\b.JPG`,
		"a\x1b[2Jb":            `a\x1b[2Jb`,
		"two\nlines\r":         `two\nlines\r`,
		"latin\xe9":            `latin\xe9`,
		"c1\u009b":             `c1\u009b`,
		"gnp\u202e.exe":        `gnp\u202e.exe`,
	} {
		if got := printable(text); got != want {
			t.Errorf("printable(%q) = %s, want %s", text, got, want)
		}
	}
}
