package hdf5

import "math/bits"

const maxTreeDepth = 32

// walkTree1 passes visit each key of the leaves of a version 1 B-tree, with the
// address that follows it.
func (f *file) walkTree1(at address, keySize, depth int, visit func(key *cursor, child address) error) error {
	headSize := 8 + 2*f.addressSize
	head := f.at(at, uint64(headSize))
	head.expect("TREE")
	head.skip(1)
	level, entries := head.byte(), head.count(2)
	if head.require(depth < maxTreeDepth, "a tree is too deep"); head.err != nil {
		return head.err
	}
	c := f.at(at+address(headSize), uint64(entries*(keySize+f.addressSize)))
	for c.left() > 0 {
		if key, child := c.take(keySize), c.address(); level > 0 {
			c.fail(f.walkTree1(child, keySize, depth+1, visit))
		} else {
			c.fail(visit(f.over(key), child))
		}
	}
	return c.err
}

// A tree2 is a version 2 B-tree.
type tree2 struct {
	*file
	recordSize int
	countSize  int   // of the number of records in a child
	totalSize  []int // of the number of records under a child, by the child's depth
	visit      func(record *cursor) error
}

// walkTree2 passes visit each record of a version 2 B-tree.
func (f *file) walkTree2(at address, visit func(record *cursor) error) error {
	const overhead = 10 // of a node: its mark, version, type and checksum
	c := f.upTo(at, 38)
	c.expect("BTHD")
	c.skip(2)
	nodeSize, recordSize, depth := c.count(4), c.count(2), c.count(2)
	c.skip(2)
	root, records := c.address(), c.count(2)
	c.length()
	c.checksum()
	c.require(recordSize > 0 && nodeSize > overhead && depth < maxTreeDepth, "a tree has impossible sizes")
	if c.err != nil || root == undefined {
		return c.err
	}
	// Counts are as wide as the fullest tree would need.
	width := func(most uint64) int { return (bits.Len64(most|1) + 7) / 8 }
	total := uint64((nodeSize - overhead) / recordSize)
	t := tree2{f, recordSize, width(total), []int{0}, visit}
	for d := range depth {
		pointer := t.pointerSize(d)
		most := uint64(max(0, nodeSize-overhead-pointer) / (recordSize + pointer))
		total = (most+1)*total + most
		t.totalSize = append(t.totalSize, width(total))
	}
	return t.walk(root, records, depth)
}

func (t tree2) pointerSize(depth int) int { return t.addressSize + t.countSize + t.totalSize[depth] }

func (t tree2) walk(at address, records, depth int) error {
	mark, pointers := "BTLF", uint64(0)
	if depth > 0 {
		mark, pointers = "BTIN", uint64(records+1)*uint64(t.pointerSize(depth-1))
	}
	node := t.at(at, 10+uint64(records)*uint64(t.recordSize)+pointers)
	node.expect(mark)
	node.skip(2)
	c := t.over(node.take(node.left() - 4))
	node.checksum()
	c.fail(node.err)
	for i := 0; i < records && c.err == nil; i++ {
		c.fail(t.visit(t.over(c.take(t.recordSize))))
	}
	for c.left() > 0 {
		child, count := c.address(), c.count(t.countSize)
		if c.skip(t.totalSize[depth-1]); c.err == nil {
			c.fail(t.walk(child, count, depth-1))
		}
	}
	return c.err
}
