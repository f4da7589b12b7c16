// Package hdf5 reads the numeric datasets of HDF5 files, which is also what
// MATLAB writes with -v7.3. It follows the HDF5 File Format Specification,
// version 3, and uses its names. What it cannot read, it names.
//
// Checksums are verified where the file has them, except in the heaps that
// hold the names of large groups.
package hdf5

import (
	"errors"
	"fmt"
	"io"
	"math"
)

const signature = "\x89HDF\r\n\x1a\n"

// maxStructureBytes bounds what is read of a file besides its numbers. It also
// ends a walk through structures that point at each other.
const maxStructureBytes = 1 << 28

// ErrMalformed is wrapped by every error about a damaged file.
var ErrMalformed = errors.New("damaged HDF5 file")

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrMalformed, fmt.Sprintf(format, args...))
}

// An address counts bytes from the superblock.
type address uint64

const undefined address = math.MaxUint64

type file struct {
	r           io.ReaderAt
	size        uint64 // from the superblock on
	addressSize int
	lengthSize  int
	budget      uint64 // bytes of structure that may still be read
}

// Is reports whether r is an HDF5 file.
func Is(r io.ReaderAt, size int64) bool { return findSuperblock(r, size) >= 0 }

// findSuperblock looks past a user block, such as MATLAB's header.
func findSuperblock(r io.ReaderAt, size int64) int64 {
	var mark [len(signature)]byte
	for at := int64(0); at < size; at = max(512, 2*at) {
		if n, _ := r.ReadAt(mark[:], at); string(mark[:n]) == signature {
			return at
		}
	}
	return -1
}

// open reads the superblock, and returns the address of the root group.
func open(r io.ReaderAt, size int64) (*file, address, error) {
	start := findSuperblock(r, size)
	if start < 0 {
		return nil, 0, malformed("it has no superblock")
	}
	f := &file{r: io.NewSectionReader(r, start, size-start), size: uint64(size - start)}
	f.budget = min(16*f.size, maxStructureBytes)
	c := f.upTo(0, 128)
	c.skip(len(signature))
	version := c.byte()
	if version > 3 {
		return nil, 0, fmt.Errorf("the file is of a newer HDF5 format (superblock %d); "+
			"write it with h5py's default libver, or as NPY", version)
	}
	if version < 2 {
		c.skip(4)
	}
	f.addressSize, f.lengthSize = c.byte(), c.byte()
	for _, width := range []int{f.addressSize, f.lengthSize} {
		c.require(width == 2 || width == 4 || width == 8, "its addresses have an impossible width")
	}
	c.skip([]int{9, 13, 1, 1}[version])
	base := c.address()
	c.address()
	end := c.address()
	if version < 2 {
		c.require(c.address() == undefined, "it is one part of a family of files; join them with h5repart")
		c.address()
	}
	root := c.address()
	if version >= 2 {
		c.checksum()
	}
	if c.err == nil && uint64(end-base) > f.size {
		return nil, 0, malformed("it is cut short at %d of %d bytes", size, uint64(start)+uint64(end-base))
	}
	return f, root, c.err
}

// bytes reads n bytes into buffer, or into a new slice if that is too small.
func (f *file) bytes(buffer []byte, at address, n uint64) ([]byte, error) {
	if uint64(at) > f.size || n > f.size-uint64(at) || n > math.MaxInt {
		return nil, malformed("it is cut short, or points past its end")
	}
	if uint64(cap(buffer)) < n {
		buffer = make([]byte, n)
	}
	if got, err := f.r.ReadAt(buffer[:n], int64(at)); uint64(got) < n {
		return nil, err
	}
	return buffer[:n], nil
}

// at returns a cursor over n bytes of structure.
func (f *file) at(start address, n uint64) *cursor {
	c := &cursor{f: f}
	if cost := max(n, 16); cost > f.budget {
		c.fail(malformed("its structure runs in circles, or takes more than %d MiB", maxStructureBytes>>20))
	} else {
		f.budget -= cost
		c.data, c.err = f.bytes(nil, start, n)
	}
	return c
}

// upTo is at for a structure whose length shows only as it is read.
func (f *file) upTo(start address, n uint64) *cursor {
	return f.at(start, min(n, f.size-min(f.size, uint64(start))))
}
