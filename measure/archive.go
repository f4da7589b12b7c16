package measure

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// maxSmallMember is the most bytes that meta.json, or a user's own additions
// together, may unpack to.
const maxSmallMember = 1 << 20

// An archive is a zip file's members by name.
type archive map[string]*zip.File

func openArchive(r io.ReaderAt, size int64) (archive, error) {
	if size == 0 {
		return nil, errors.New("it is empty")
	}
	z, err := zip.NewReader(r, size)
	if errors.Is(err, zip.ErrFormat) {
		return nil, errors.New("it is cut short or not an .npz archive")
	} else if err != nil {
		return nil, err
	}
	a := archive{}
	for _, f := range z.File {
		if a[f.Name] != nil {
			return nil, fmt.Errorf("it has two members named %q", f.Name)
		}
		a[f.Name] = f
	}
	return a, nil
}

// read passes a member of at most limit bytes to decode, which must consume it.
// Package zip fails a member that unpacks to more than it declares.
func (a archive) read(name string, limit uint64, decode func(io.Reader) error) error {
	f := a[name]
	if f == nil {
		return fmt.Errorf("it has no %s", name)
	}
	if f.UncompressedSize64 > limit {
		return fmt.Errorf("%s unpacks to %d bytes, over the %d allowed", name, f.UncompressedSize64, limit)
	}
	content, err := f.Open()
	if err == nil {
		defer func() { _ = content.Close() }()
		if err = decode(content); err == nil {
			err = expectEnd(content)
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// expectEnd reads to the end of a member, which is when its checksum is verified.
func expectEnd(r io.Reader) error {
	_, err := io.ReadFull(r, make([]byte, 1))
	if err == nil {
		return errors.New("it unpacks to more than its shape implies")
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// readArray passes a .npy member to decode, if checkShape accepts it and its
// size is what its shape implies.
func (a archive) readArray(name string, checkShape func([]int) error, decode func(io.Reader, npy.Header) error) error {
	return a.read(name, math.MaxUint64, func(r io.Reader) error {
		array, err := npy.ReadHeader(r)
		if err != nil {
			return err
		}
		if err := checkShape(array.Shape); err != nil {
			return err
		}
		size, need := a[name].UncompressedSize64, uint64(array.Len()*array.DType.Size())
		if size < need || size > need+maxSmallMember {
			return fmt.Errorf("it unpacks to %d bytes, but its shape %v implies %d", size, array.Shape, need)
		}
		return decode(r, array)
	})
}

// checkOthers lets members that are not known stay, unread, if they are small.
func (a archive) checkOthers(known ...string) error {
	room := uint64(maxSmallMember)
	for _, name := range slices.Sorted(maps.Keys(a)) {
		if size := a[name].UncompressedSize64; !slices.Contains(known, name) {
			if size > room {
				return fmt.Errorf("the unexpected member %q unpacks to %d bytes", name, size)
			}
			room -= size
		}
	}
	return nil
}
