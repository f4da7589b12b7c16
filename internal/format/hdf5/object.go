package hdf5

import "bytes"

// A messageType tells what one message of an object header describes.
type messageType int

const (
	dataspaceMessage    messageType = 0x01
	linkInfoMessage     messageType = 0x02
	datatypeMessage     messageType = 0x03
	fillMessage         messageType = 0x05
	linkMessage         messageType = 0x06
	externalMessage     messageType = 0x07
	layoutMessage       messageType = 0x08
	filterMessage       messageType = 0x0b
	attributeMessage    messageType = 0x0c
	continuationMessage messageType = 0x10
	symbolTableMessage  messageType = 0x11
)

type message struct {
	shared bool // data only says where the message is
	data   []byte
}

// An object is the header of a group, a dataset or a named type.
type object map[messageType][]message

func (o object) has(t messageType) bool { return len(o[t]) > 0 }

func (f *file) object(at address) (object, error) {
	c, form := f.firstBlock(at)
	o := object{}
	for followed := 0; ; followed++ {
		if form.readMessages(c, o); c.err != nil || followed == len(o[continuationMessage]) {
			return o, c.err
		}
		next := f.over(o[continuationMessage][followed].data)
		if c = f.at(next.address(), next.length()); form.version2 {
			c.expect("OCHK")
		}
		c.fail(next.err)
	}
}

// A headerForm says how the messages of a header are laid out.
type headerForm struct{ version2, numbered bool }

// firstBlock returns a cursor at the first message of a header.
func (f *file) firstBlock(at address) (*cursor, headerForm) {
	c := f.upTo(at, 40)
	form := headerForm{version2: bytes.HasPrefix(c.data, []byte("OHDR"))}
	var size uint64
	if form.version2 {
		c.skip(5)
		flags := c.byte()
		form.numbered = flags&0x04 != 0
		c.skip(16*(flags>>5&1) + 4*(flags>>4&1)) // times, and settings for attributes
		size = uint64(c.count(1<<(flags&3))) + 4
	} else {
		c.require(c.byte() == 1, "an object header is missing")
		c.skip(7)
		size = c.uint(4)
		c.skip(4)
	}
	if c.err != nil {
		return c, form
	}
	block := f.at(at, uint64(c.at)+size)
	block.skip(c.at)
	return block, form
}

func (form headerForm) readMessages(c *cursor, o object) {
	typeSize, spare, tail := 2, 3, 0
	if form.version2 {
		if typeSize, spare, tail = 1, 0, 4; form.numbered {
			spare = 2
		}
	}
	for c.left() >= typeSize+3+spare+tail {
		t, size, flags := messageType(c.count(typeSize)), c.count(2), c.byte()
		c.skip(spare)
		if m := (message{flags&2 != 0, c.take(size)}); t != 0 {
			o[t] = append(o[t], m)
		}
	}
	if form.version2 {
		c.skip(c.left() - tail)
		c.checksum()
	}
}

// message returns a cursor over the first message of a type.
func (f *file) message(o object, t messageType) *cursor {
	if !o.has(t) {
		return &cursor{f: f, err: malformed("an object lacks its message of type %d", t)}
	}
	c := f.over(o[t][0].data)
	if !o[t][0].shared {
		return c
	}
	switch version, place := c.byte(), c.byte(); {
	case version == 1:
		c.skip(6 + f.lengthSize)
	case version == 3 && place == 1:
		c.fail(unsupported("described by a shared message, which h5repack removes"))
	}
	at := c.address()
	if c.err != nil {
		return c
	}
	owner, err := f.object(at)
	c.fail(err)
	if c.require(owner.has(t) && !owner[t][0].shared, "a shared message is missing"); c.err != nil {
		return c
	}
	return f.over(owner[t][0].data)
}

// attributes returns the values of the attributes that lie in the header
// itself, as MATLAB's do.
func (f *file) attributes(o object) map[string][]byte {
	values := map[string][]byte{}
	for _, m := range o[attributeMessage] {
		c := f.over(m.data)
		version, align := c.byte(), 1
		c.skip(1)
		nameSize, typeSize, spaceSize := c.count(2), c.count(2), c.count(2)
		switch version {
		case 1:
			align = 8
		case 3:
			c.skip(1)
		}
		name, _, _ := bytes.Cut(c.take(padded(nameSize, align)), []byte{0})
		datatype := f.over(c.take(padded(typeSize, align)))
		datatype.skip(4)
		c.skip(padded(spaceSize, align))
		if value := c.take(datatype.count(4)); c.err == nil && !m.shared {
			values[string(name)] = value
		}
	}
	return values
}
