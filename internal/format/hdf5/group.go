package hdf5

// A link is one name in a group.
type link struct {
	name   string
	target address // undefined unless the link is hard
	path   string  // of a soft link
}

// links passes visit each link of a group, however the group stores them.
func (f *file) links(o object, visit func(link) error) error {
	if o.has(symbolTableMessage) {
		return f.symbolTable(f.message(o, symbolTableMessage), visit)
	}
	for _, m := range o[linkMessage] {
		if err := visitLink(f.over(m.data), visit); err != nil {
			return err
		}
	}
	c := f.message(o, linkInfoMessage)
	c.skip(1)
	c.skip(8 * (c.byte() & 1))
	heapAt, index := c.address(), c.address()
	if c.err != nil || heapAt == undefined {
		return c.err
	}
	h, err := f.heap(heapAt)
	if err != nil {
		return err
	}
	return f.walkTree2(index, func(record *cursor) error {
		record.skip(4) // the name's hash
		return visitLink(h.get(record), visit)
	})
}

func visitLink(c *cursor, visit func(link) error) error {
	const hard, soft = 0, 1
	c.require(c.byte() == 1, "a link is missing")
	flags := c.byte()
	kind := c.count(flags >> 3 & 1)
	c.skip(8*(flags>>2&1) + flags>>4&1) // its number, and its character set
	l := link{name: string(c.take(c.count(1 << (flags & 3)))), target: undefined}
	switch kind {
	case hard:
		l.target = c.address()
	case soft:
		l.path = string(c.take(c.count(2)))
	}
	if c.err != nil {
		return c.err
	}
	return visit(l)
}

// symbolTable reads a group of the older kind.
func (f *file) symbolTable(c *cursor, visit func(link) error) error {
	tree, heapAt := c.address(), c.address()
	if c.err != nil {
		return c.err
	}
	c = f.upTo(heapAt, 32)
	c.expect("HEAP")
	c.skip(4)
	size := c.length()
	c.length()
	names := f.at(c.address(), size)
	if c.fail(names.err); c.err != nil {
		return c.err
	}
	return f.walkTree1(tree, f.lengthSize, 0, func(_ *cursor, node address) error {
		return f.symbolNode(node, names, visit)
	})
}

func (f *file) symbolNode(at address, names *cursor, visit func(link) error) error {
	const softLink = 2
	name := func(offset int) string {
		names.at = min(offset, len(names.data))
		return names.text(1)
	}
	head := f.at(at, 8)
	head.expect("SNOD")
	head.skip(2)
	c := f.at(at+8, uint64(head.count(2)*(f.lengthSize+f.addressSize+24)))
	for c.fail(head.err); c.left() > 0; {
		l := link{name: name(c.count(f.lengthSize)), target: c.address()}
		kind := c.count(4)
		c.skip(4)
		if scratch := f.over(c.take(16)); kind == softLink {
			l.target, l.path = undefined, name(scratch.count(4))
		}
		if c.fail(names.err); c.err == nil {
			c.fail(visit(l))
		}
	}
	return c.err
}
