package hdf5

import "math/bits"

// A heap is a fractal heap: blocks in rows, whose size doubles from the third
// row on. Blocks above maxDirect are themselves tables of blocks.
type heap struct {
	*file
	width, firstSize, maxDirect uint64
	offsetSize                  int
	root                        address
	rootIsTable                 bool
}

func (f *file) heap(at address) (heap, error) {
	c := f.upTo(at, 146)
	c.expect("FRHP")
	c.skip(3)
	if c.count(2) != 0 {
		c.fail(unsupported("a group whose names are compressed"))
	}
	c.skip(5 + 10*f.lengthSize + 2*f.addressSize)
	h := heap{file: f, width: c.uint(2), firstSize: c.length(), maxDirect: c.length(), offsetSize: (c.count(2) + 7) / 8}
	c.skip(2)
	h.root, h.rootIsTable = c.address(), c.count(2) > 0
	c.checksum()
	c.require(h.width > 0 && h.firstSize > 0 && h.firstSize <= h.maxDirect && h.maxDirect < 1<<32,
		"a heap has impossible sizes")
	return h, c.err
}

// get returns the object whose heap ID is the rest of id.
func (h heap) get(id *cursor) *cursor {
	if id.byte()&0x30 != 0 {
		id.fail(unsupported("a group with a name of thousands of letters"))
	}
	offset, size := id.uint(h.offsetSize), id.uint(id.left())
	block := h.root
	for isTable := h.rootIsTable; isTable && id.err == nil; {
		row, blockSize := uint64(bits.Len64(offset/(h.width*h.firstSize))), h.firstSize
		if row > 0 {
			blockSize <<= row - 1
			offset -= h.width * blockSize
		}
		entry := row*h.width + offset/blockSize
		c := h.at(block+address(5+h.addressSize+h.offsetSize)+address(entry)*address(h.addressSize), uint64(h.addressSize))
		block, offset, isTable = c.address(), offset%blockSize, blockSize > h.maxDirect
		id.fail(c.err)
	}
	if id.err != nil {
		return id
	}
	return h.at(block+address(offset), size)
}
