package hdf5

import (
	"bytes"
	"encoding/binary"
	"math/bits"
)

// A cursor reads the fields of a structure in turn. After its first error it
// yields zeros, so that a parser checks once, at its end or in its loops.
type cursor struct {
	f    *file
	data []byte
	at   int
	err  error
}

func (f *file) over(data []byte) *cursor { return &cursor{f: f, data: data} }

func (c *cursor) fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

func (c *cursor) require(ok bool, otherwise string) {
	if !ok && c.err == nil {
		c.err = malformed("%s", otherwise)
	}
}

func (c *cursor) left() int {
	if c.err != nil {
		return 0
	}
	return len(c.data) - c.at
}

func (c *cursor) take(n int) []byte {
	if c.require(n >= 0 && n <= c.left(), "a structure ends early"); c.err != nil {
		return nil
	}
	c.at += n
	return c.data[c.at-n : c.at]
}

func (c *cursor) skip(n int) { c.take(n) }

// uint reads a little-endian number of n bytes.
func (c *cursor) uint(n int) uint64 {
	var v uint64
	for i, b := range c.take(n) {
		v |= uint64(b) << (8 * i)
	}
	return v
}

// count reads a number of n bytes that must fit an int anywhere.
func (c *cursor) count(n int) int {
	v := c.uint(n)
	if c.require(v < 1<<31, "a count is absurd"); c.err != nil {
		return 0
	}
	return int(v)
}

func (c *cursor) byte() int { return c.count(1) }

func (c *cursor) length() uint64 { return c.uint(c.f.lengthSize) }

func (c *cursor) address() address {
	if v := c.uint(c.f.addressSize); bits.OnesCount64(v) != 8*c.f.addressSize {
		return address(v)
	}
	return undefined
}

// text reads a string that a zero ends, padded to a multiple of align bytes.
func (c *cursor) text(align int) string {
	n := bytes.IndexByte(c.data[c.at:], 0)
	c.require(n >= 0, "a name has no end")
	s := string(c.take(n))
	c.skip(padded(n+1, align) - n)
	return s
}

func padded(n, align int) int { return (n + align - 1) / align * align }

// expect reads the four letters that start a structure.
func (c *cursor) expect(mark string) {
	c.require(string(c.take(4)) == mark, "a structure "+mark+" is missing")
}

// checksum verifies the sum that follows the bytes read so far.
func (c *cursor) checksum() {
	want := lookup3(c.data[:c.at])
	c.require(uint32(c.uint(4)) == want, "a checksum is wrong")
}

// lookup3 is Bob Jenkins's hash of that name, with a zero seed.
func lookup3(data []byte) uint32 {
	seed := 0xdeadbeef + uint32(len(data))
	s := [3]uint32{seed, seed, seed}
	for len(data) > 0 {
		var block [12]byte
		data = data[copy(block[:], data):]
		for i := range s {
			s[i] += binary.LittleEndian.Uint32(block[4*i:])
		}
		if len(data) > 0 {
			for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
				a, b, c := &s[i%3], &s[(i+1)%3], &s[(i+2)%3]
				*a = (*a - *c) ^ bits.RotateLeft32(*c, turn)
				*c += *b
			}
			continue
		}
		for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
			a, b := &s[(i+2)%3], s[(i+1)%3]
			*a = (*a ^ b) - bits.RotateLeft32(b, turn)
		}
	}
	return s[2]
}
