package npz

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"strings"
	"testing"
)

var le = binary.LittleEndian

func text(name, content string) Member {
	return Member{name, func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}}
}

func TestAStreamCanBeReadWithoutTheDirectory(t *testing.T) {
	contents := []string{"{}", "", strings.Repeat("parnes", 9000)}
	var file bytes.Buffer
	if err := Write(&file, text("a", contents[0]), text("b", contents[1]), text("c", contents[2])); err != nil {
		t.Fatal(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range contents {
		header := file.Next(30)
		file.Next(int(le.Uint16(header[26:]) + le.Uint16(header[28:])))
		got := file.Next(int(le.Uint32(header[18:])))
		if le.Uint16(header[6:]) != 0 || string(got) != want || le.Uint32(header[14:]) != crc32.ChecksumIEEE(got) {
			t.Errorf("member %d: local header % x", i, header)
		}
		member, err := archive.File[i].Open()
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(member); err != nil || string(got) != want {
			t.Errorf("member %d by the directory: %d bytes, %v", i, len(got), err)
		}
	}
}

func TestHugeSizesStandOnceInEachHeader(t *testing.T) {
	const size = 5 << 30
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	if _, err := create(archive, "a", digest{size: size}); err != nil {
		t.Fatal(err)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	extra := file.Bytes()[31:]
	if le.Uint16(extra) != 1 || le.Uint64(extra[4:]) != size || le.Uint64(extra[12:]) != size {
		t.Errorf("local extra field % x", extra[:20])
	}
	r, err := zip.NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil || r.File[0].UncompressedSize64 != size || len(r.File[0].Extra) != 28 {
		t.Errorf("directory: %+v, %v", r, err)
	}
}

func TestAMemberThatChangesIsAnError(t *testing.T) {
	calls := byte(0)
	err := Write(io.Discard, Member{"y.npy", func(w io.Writer) error {
		calls++
		_, err := w.Write([]byte{calls})
		return err
	}})
	if err == nil || !strings.Contains(err.Error(), "y.npy changed") {
		t.Errorf("got %v", err)
	}
}
