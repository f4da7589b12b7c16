package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"testing"
)

// The checks unpack the Linux archive, but build none for Windows.
func TestAZipUnpacksIntoItsFolder(t *testing.T) {
	b := archiveOf("v1", "windows/amd64", file{"parnes.exe", 0o755, []byte("program")},
		[]file{{"docs/cli.md", 0o644, []byte("manual")}})
	var data bytes.Buffer
	if err := b.write(&data); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len()))
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range b.files {
		if got, err := fs.ReadFile(archive, "parnes_v1_windows_amd64/"+f.name); err != nil || !bytes.Equal(got, f.content) {
			t.Errorf("%s holds %q, %v; want %q", f.name, got, err, f.content)
		}
	}
}
