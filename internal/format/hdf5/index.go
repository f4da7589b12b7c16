package hdf5

import (
	"fmt"
	"math/bits"
	"slices"
)

// An index is a way to find a dataset's chunks, under its number in the file.
type index int

const (
	treeIndex index = iota
	singleIndex
	implicitIndex
	fixedIndex
	extensibleIndex
	tree2Index
)

func (k *chunking) readIndexKind(c *cursor, flags int) {
	k.rawEdges, k.single.size = flags&1 != 0, uint64(k.bytes)
	switch k.index = index(c.byte()); k.index {
	case singleIndex:
		if flags&2 != 0 {
			k.single.size, k.single.skipped = c.length(), uint32(c.uint(4))
		}
	case implicitIndex:
	case fixedIndex: // its header repeats the settings, as do those of the next two
		c.skip(1)
	case extensibleIndex:
		c.skip(5)
	case tree2Index:
		c.skip(6)
	default:
		c.fail(unsupported(fmt.Sprintf("stored with the unknown chunk index %d", k.index)))
	}
	k.at = c.address()
	k.single.at = k.at
}

// readIndex finds the chunks, once.
func (d *Dataset) readIndex() error {
	k := d.chunked
	if k.chunks != nil {
		return nil
	}
	x := indexer{d, map[int]chunk{}, make([]uint64, len(d.Shape))}
	var err error
	switch {
	case k.at == undefined, d.len() == 0:
	case k.index == treeIndex:
		err = d.f.walkTree1(k.at, 16+8*len(d.Shape), 0, x.addKey)
	case k.index == singleIndex:
		x.add(k.single)
	case k.index == implicitIndex:
		for i := range min(d.f.size/uint64(k.bytes), maxChunks) {
			x.addNumbered(i, chunk{at: k.at + address(i)*address(k.bytes), size: uint64(k.bytes)})
		}
	case k.index == fixedIndex:
		err = d.f.walkFixedArray(k.at, x.addEntry)
	case k.index == extensibleIndex:
		err = d.f.walkExtensibleArray(k.at, x.addEntry)
	default:
		err = d.f.walkTree2(k.at, x.addRecord)
	}
	if err == nil {
		k.chunks = x.chunks
	}
	return err
}

type indexer struct {
	*Dataset
	chunks map[int]chunk
	corner []uint64 // of the chunk at hand, in chunks
}

// add passes over a chunk outside the dataset, which shrinking one leaves.
func (x indexer) add(c chunk) {
	place := 0
	for axis, n := range x.chunked.grid {
		if x.corner[axis] >= uint64(n) || c.at == undefined {
			return
		}
		place = place*n + int(x.corner[axis])
	}
	x.chunks[place] = c
}

func (x indexer) addKey(key *cursor, at address) error {
	c := chunk{at, key.uint(4), uint32(key.uint(4))}
	for axis, side := range x.chunked.shape {
		start := key.uint(8)
		key.require(start%uint64(side) == 0, "a chunk lies off the grid")
		x.corner[axis] = start / uint64(side)
	}
	x.add(c)
	return key.err
}

func (x indexer) addRecord(record *cursor) error {
	c := x.readEntry(record, 8*len(x.corner))
	for axis := range x.corner {
		x.corner[axis] = record.uint(8)
	}
	x.add(c)
	return record.err
}

func (x indexer) addEntry(number uint64, entry *cursor) { x.addNumbered(number, x.readEntry(entry, 0)) }

// readEntry reads all but the last bytes of c: an address, and for a filtered
// chunk its size and its skipped filters.
func (x indexer) readEntry(c *cursor, last int) chunk {
	entry := chunk{at: c.address(), size: uint64(x.chunked.bytes)}
	if c.left() > last {
		entry.size, entry.skipped = c.uint(c.left()-last-4), uint32(c.uint(4))
	}
	return entry
}

// addNumbered adds a chunk that is numbered in the grid of the dataset at its
// largest, with the axis that has no limit varying slowest.
func (x indexer) addNumbered(number uint64, c chunk) {
	slowest := max(0, slices.Index(x.maxShape, unlimited))
	for axis := len(x.corner) - 1; axis >= 0; axis-- {
		if axis != slowest {
			n := (x.maxShape[axis]-1)/uint64(x.chunked.shape[axis]) + 1
			number, x.corner[axis] = bits.Div64(0, number, n)
		}
	}
	x.corner[slowest] = number
	x.add(c)
}
