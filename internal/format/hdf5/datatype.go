package hdf5

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

// The classes of datatype that can hold numbers.
const (
	integerClass  = 0
	floatClass    = 1
	bitfieldClass = 4
	compoundClass = 6
	enumClass     = 8
	complexClass  = 11
)

var otherClasses = map[int]unsupported{
	2: "dates or times", 3: "text", 5: "opaque data", 7: "references", 9: "text or ragged lists", 10: "an array of arrays",
}

const records = unsupported("a table of records")

// An element is a real number, or two of them.
type element struct {
	part      npy.DType
	bigEndian bool
	pair      bool
}

func (e element) size() int {
	if e.pair {
		return 2 * e.part.Size()
	}
	return e.part.Size()
}

// dtype returns the type that holds the elements exactly.
func (e element) dtype() npy.DType {
	switch {
	case !e.pair:
		return e.part
	case e.part == npy.Float32 || e.part.Size() <= 2:
		return npy.Complex64
	}
	return npy.Complex128
}

// convert turns elements as the file has them into little-endian ones of dtype.
func (e element) convert(data []byte) []byte {
	a := &npy.Array{DType: e.part, Data: data}
	if e.bigEndian {
		a.SwapBytes()
	}
	switch e.dtype() {
	case npy.Complex64:
		return npy.FromValues(nil, npy.Reals[float32](a)).Data
	case npy.Complex128:
		return npy.FromValues(nil, npy.Reals[float64](a)).Data
	}
	return data
}

// readDatatype reads a datatype message. One inside another must be a plain number.
func readDatatype(c *cursor, inner bool) element {
	first, flags, size := c.byte(), c.count(3), c.count(4)
	var e element
	switch class := first & 15; {
	case class == integerClass, class == bitfieldClass:
		e = readInteger(c, flags, size)
	case class == floatClass:
		e = readFloat(c, flags, size)
	case inner:
		c.fail(records)
	case class == compoundClass:
		e = readPair(c, first>>4, flags&0xffff, size)
	case class == enumClass: // h5py's booleans are the enumeration FALSE = 0, TRUE = 1
		e = readDatatype(c, true)
	case class == complexClass && flags == 1: // two equal parts, not polar
		e = readDatatype(c, true)
		e.pair = true
	case otherClasses[class] != "":
		c.fail(otherClasses[class])
	default:
		c.fail(unsupported(fmt.Sprintf("of the unknown datatype class %d", class)))
	}
	c.require(e.size() == size, "the size of a datatype does not fit its parts")
	return e
}

func readInteger(c *cursor, flags, size int) element {
	name := fmt.Sprintf("int%d", 8*size)
	if flags&8 == 0 {
		name = "u" + name
	}
	e := element{part: npy.DType(name), bigEndian: flags&1 != 0}
	if offset, precision := c.count(2), c.count(2); offset != 0 || precision != 8*size || e.part.Size() == 0 {
		c.fail(unsupported(fmt.Sprintf("made of %d-bit integers", precision)))
	}
	return e
}

// readFloat takes the three formats of IEEE 754, known by their fractions.
func readFloat(c *cursor, flags, size int) element {
	c.skip(7)
	fraction := c.byte()
	c.skip(4)
	if want := map[int]int{2: 10, 4: 23, 8: 52}[size]; want == 0 || fraction != want || flags&0x40 != 0 {
		c.fail(unsupported(fmt.Sprintf("made of unusual %d-bit floats", 8*size)))
	}
	return element{part: npy.DType(fmt.Sprintf("float%d", 8*size)), bigEndian: flags&1 != 0}
}

// readPair reads a compound whose members are a real and an imaginary part.
func readPair(c *cursor, version, members, size int) element {
	align, offsetSize := 8, 4
	if version >= 3 {
		align, offsetSize = 1, (bits.Len(uint(size))+7)/8
	}
	var parts [2]element
	for i, names := range [2][]string{{"r", "re", "real"}, {"i", "im", "imag", "imaginary"}} {
		name, offset, axes := strings.ToLower(c.text(align)), c.count(offsetSize), 0
		if version == 1 {
			axes = c.byte()
			c.skip(27)
		}
		if members != 2 || !slices.Contains(names, name) || offset != i*size/2 || axes != 0 {
			c.fail(records)
		}
		parts[i] = readDatatype(c, true)
	}
	e := parts[0]
	if e.pair = true; parts[0] != parts[1] || e.size() != size {
		c.fail(records)
	}
	return e
}
