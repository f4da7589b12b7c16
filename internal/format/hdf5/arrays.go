package hdf5

import "math/bits"

// An entryArray is a fixed or an extensible array: numbered entries in data
// blocks, which are cut into pages if they are large.
type entryArray struct {
	*file
	blockMark  string
	offsetSize int // of a field that starts the blocks of an extensible array
	entrySize  int
	pageSize   uint64 // in entries
	visit      func(number uint64, entry *cursor)
}

// block returns a cursor at the body of a block whose checksum is right.
func (a entryArray) block(at address, mark string, head int, body uint64) *cursor {
	whole := a.at(at, uint64(head)+body+4)
	if mark != "" {
		whole.expect(mark)
		whole.skip(head - 4)
	}
	c := a.over(whole.take(whole.left() - 4))
	whole.checksum()
	c.fail(whole.err)
	return c
}

func (a entryArray) headSize() int { return 6 + a.addressSize + a.offsetSize }

func (a entryArray) pages(entries uint64) uint64 {
	if entries <= a.pageSize {
		return 0
	}
	return (entries-1)/a.pageSize + 1
}

func (a entryArray) visitEntries(c *cursor, first, count uint64) error {
	for i := uint64(0); i < count && c.err == nil; i++ {
		entry := a.over(c.take(a.entrySize))
		a.visit(first+i, entry)
		c.fail(entry.err)
	}
	return c.err
}

// dataBlock visits a block's entries. Its pages, if it has any, start at pagesAt,
// and written has a bit for each of them from firstBit on.
func (a entryArray) dataBlock(at, pagesAt address, first, count uint64, written []byte, firstBit uint64) error {
	size := uint64(a.entrySize)
	if a.pages(count) == 0 {
		return a.visitEntries(a.block(at, a.blockMark, a.headSize(), count*size), first, count)
	}
	for page := range a.pages(count) {
		bit := firstBit + page
		if bit/8 >= uint64(len(written)) {
			return malformed("a chunk index lacks its map of pages")
		}
		if written[bit/8]&(0x80>>(bit%8)) == 0 {
			continue
		}
		n := min(a.pageSize, count-page*a.pageSize)
		c := a.block(pagesAt+address(page*(a.pageSize*size+4)), "", 0, n*size)
		if err := a.visitEntries(c, first+page*a.pageSize, n); err != nil {
			return err
		}
	}
	return nil
}

func (f *file) walkFixedArray(at address, visit func(uint64, *cursor)) error {
	c := f.upTo(at, 28)
	c.expect("FAHD")
	c.skip(2)
	a := entryArray{file: f, blockMark: "FADB", entrySize: c.byte(), pageSize: 1 << min(c.byte(), 32), visit: visit}
	count, block := uint64(c.count(f.lengthSize)), c.address()
	if c.checksum(); c.err != nil || block == undefined {
		return c.err
	}
	var written []byte
	if pages := a.pages(count); pages > 0 {
		c = a.block(block, a.blockMark, a.headSize(), (pages+7)/8)
		if written = c.data; c.err != nil {
			return c.err
		}
	}
	return a.dataBlock(block, block+address(a.headSize()+len(written)+4), 0, count, written, 0)
}

// walkExtensibleArray visits an array whose first entries lie in its index
// block, and the rest in tiers of ever more and larger data blocks. The index
// block points to the blocks of the first tiers, and to a list for each other tier.
func (f *file) walkExtensibleArray(at address, visit func(uint64, *cursor)) error {
	c := f.upTo(at, 72)
	c.expect("EAHD")
	c.skip(2)
	a := entryArray{file: f, blockMark: "EADB", entrySize: c.byte(), visit: visit}
	numberBits, first, leastEntries, leastBlocks := c.byte(), c.uint(1), c.uint(1), c.uint(1)
	a.offsetSize, a.pageSize = (numberBits+7)/8, 1<<min(c.byte(), 32)
	c.skip(6 * f.lengthSize)
	indexAt := c.address()
	c.checksum()
	tiers, direct := 2+numberBits-bits.Len64(leastEntries), 2*(bits.Len64(leastBlocks)-1)
	c.require(leastEntries > 0 && leastBlocks > 0 && numberBits <= 40 && direct <= tiers, "a chunk index has odd sizes")
	if c.err != nil || indexAt == undefined {
		return c.err
	}
	pointers := 2*(leastBlocks-1) + uint64(tiers-direct)
	c = a.block(indexAt, "EAIB", 6+f.addressSize, first*uint64(a.entrySize)+pointers*uint64(f.addressSize))
	c.fail(a.visitEntries(c, 0, first))
	for tier := 0; tier < tiers && c.err == nil; tier++ {
		blocks, count := uint64(1)<<(tier/2), leastEntries<<((tier+1)/2)
		if tier < direct {
			a.visitTier(c, first, blocks, count, nil)
		} else if listAt := c.address(); listAt != undefined {
			mapSize := blocks * ((a.pages(count) + 7) / 8)
			list := a.block(listAt, "EASB", a.headSize(), mapSize+blocks*uint64(f.addressSize))
			a.visitTier(list, first, blocks, count, list.take(int(mapSize)))
			c.fail(list.err)
		}
		first += blocks * count
	}
	return c.err
}

// visitTier visits the data blocks whose addresses come next in c.
func (a entryArray) visitTier(c *cursor, first, blocks, count uint64, written []byte) {
	for i := uint64(0); i < blocks && c.err == nil; i++ {
		if at := c.address(); at != undefined && c.err == nil {
			c.fail(a.dataBlock(at, at+address(a.headSize()+4), first+i*count, count, written, i*a.pages(count)))
		}
	}
}
