package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
)

func TestVersionsAreSpelledForPython(t *testing.T) {
	for version, want := range map[string]string{
		"v1.2.0": "1.2.0", "v1.2.0-rc.1": "1.2.0rc1", "v2.0.0-beta3": "2.0.0b3", "v0.0.0-ci": "0.0.0+ci",
		"v1.2.0-3-gABC123-dirty": "1.2.0+3.gabc123.dirty", "752b53c": "0+752b53c", "1234567": "0+1234567",
	} {
		if got := pythonVersion(version); got != want {
			t.Errorf("%s is spelled %s, want %s", version, got, want)
		}
	}
}

// The checks install the wheel for Linux, but no other.
func TestEveryTargetHasAWheel(t *testing.T) {
	names := map[string]bool{}
	for target := range strings.SplitSeq(allTargets, ",") {
		b, err := wheel("../../..", "v1.0.0", target, file{"parnes", 0o755, []byte("program")})
		if err != nil || names[b.name] || strings.HasSuffix(b.name, "any.whl") {
			t.Fatalf("%s: %s, %v", target, b.name, err)
		}
		names[b.name] = true
		var data bytes.Buffer
		if err := b.write(&data); err != nil {
			t.Fatal(err)
		}
		archive, err := zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len()))
		if err != nil {
			t.Fatal(err)
		}
		listed, _ := fs.ReadFile(archive, "parnes-1.0.0.dist-info/RECORD")
		if info, err := fs.Stat(archive, "parnes/bin/parnes"); err != nil || info.Mode() != 0o755 ||
			bytes.Count(listed, []byte("\n")) != len(archive.File) {
			t.Errorf("%s: the program is %v (%v), and the record\n%s", target, info, err, listed)
		}
	}
}
