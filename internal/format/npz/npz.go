// Package npz writes NumPy's .npz archives so that every zip reader takes them,
// also one that reads a stream and never sees the directory at the end.
package npz

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"
	"math"
)

// A Member is one file of an archive.
type Member struct {
	Name string
	// Write is called twice and must write the same bytes each time: the first
	// call finds the size and checksum that precede them, so that no copy is kept.
	Write func(io.Writer) error
}

// Versions of the zip format that a reader needs.
const (
	plainVersion = 20
	zip64Version = 45
)

// firstDay is 1 January 1980 as an MS-DOS date, the earliest that zip can state.
const firstDay = 1<<5 | 1

// Write stores the members in turn, uncompressed. Equal members give equal bytes.
func Write(w io.Writer, members ...Member) error {
	archive := zip.NewWriter(w)
	for _, m := range members {
		if err := add(archive, m); err != nil {
			return err
		}
	}
	return archive.Close()
}

func add(archive *zip.Writer, m Member) error {
	var first digest
	if err := m.Write(&first); err != nil {
		return err
	}
	content, err := create(archive, m.Name, first)
	if err != nil {
		return err
	}
	var second digest
	if err := m.Write(io.MultiWriter(content, &second)); err != nil {
		return err
	}
	if second != first {
		return fmt.Errorf("%s changed while it was written", m.Name)
	}
	return nil
}

func create(archive *zip.Writer, name string, d digest) (io.Writer, error) {
	header := &zip.FileHeader{
		Name: name, Method: zip.Store, CRC32: d.crc, CompressedSize64: d.size, UncompressedSize64: d.size,
		CreatorVersion: zip64Version, ReaderVersion: plainVersion,
		ModifiedDate: firstDay, //nolint:staticcheck // CreateRaw ignores Modified
	}
	header.SetMode(0o644)
	if d.size >= math.MaxUint32 {
		// Package zip puts 64-bit sizes only in the directory, for which it
		// keeps this header and adds a field of its own.
		le := binary.LittleEndian
		header.ReaderVersion = zip64Version
		header.Extra = le.AppendUint64(le.AppendUint64([]byte{1, 0, 16, 0}, d.size), d.size)
		defer func() { header.Extra = nil }()
	}
	return archive.CreateRaw(header)
}

// A digest is the size and checksum of what was written to it.
type digest struct {
	size uint64
	crc  uint32
}

func (d *digest) Write(p []byte) (int, error) {
	d.size += uint64(len(p))
	d.crc = crc32.Update(d.crc, crc32.IEEETable, p)
	return len(p), nil
}
