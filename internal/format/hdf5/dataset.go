package hdf5

import (
	"bytes"
	"fmt"
	"math"
	"math/bits"

	"github.com/parnes-cs/parnes/internal/format/npy"
)

const (
	maxAxes     = 32
	maxElements = math.MaxInt >> 5 // so that a size in bytes cannot overflow
	unlimited   = math.MaxUint64
)

// A Dataset is an array of numbers. It is not safe for concurrent use.
type Dataset struct {
	Shape []int // the last index varies fastest
	DType npy.DType

	f        *file
	element  element
	maxShape []uint64
	fill     []byte // the element that stands wherever none was written

	// One of these three holds the values.
	compact    []byte
	contiguous address
	chunked    *chunking
}

func (f *file) dataset(o object) (*Dataset, error) {
	d := &Dataset{f: f, contiguous: undefined}
	if o.has(externalMessage) {
		return nil, unsupported("stored in another file")
	}
	for _, part := range []struct {
		t    messageType
		read func(*cursor)
	}{
		{datatypeMessage, d.readDatatype}, {dataspaceMessage, d.readDataspace}, {layoutMessage, d.readLayout},
		{fillMessage, d.readFill}, {filterMessage, d.readFilters},
	} {
		if !o.has(part.t) && (part.t == fillMessage || part.t == filterMessage) {
			continue
		}
		c := f.message(o, part.t)
		if part.read(c); c.err != nil {
			return nil, c.err
		}
	}
	return d, nil
}

func (d *Dataset) len() int { return npy.Header{Shape: d.Shape}.Len() }

func (d *Dataset) readDatatype(c *cursor) {
	d.element = readDatatype(c, false)
	d.DType, d.fill = d.element.dtype(), make([]byte, d.element.size())
}

func (d *Dataset) readDataspace(c *cursor) {
	const null = 2
	version, axes, flags, kind := c.byte(), c.byte(), c.byte(), c.byte()
	if version == 1 {
		c.skip(4)
	} else if kind == null {
		c.fail(unsupported("empty"))
	}
	c.require(axes <= maxAxes, "a dataset has too many axes")
	for elements := uint64(1); len(d.Shape) < axes && c.err == nil; {
		side := c.length()
		c.require(side <= maxElements/elements, "a dataset has an impossible shape")
		d.Shape, d.maxShape, elements = append(d.Shape, int(side)), append(d.maxShape, side), elements*max(side, 1)
	}
	for i := 0; i < len(d.Shape) && flags&1 != 0; i++ {
		if d.maxShape[i] = c.length(); bits.OnesCount64(d.maxShape[i]) == 8*d.f.lengthSize {
			d.maxShape[i] = unlimited
		}
		c.require(d.maxShape[i] >= uint64(d.Shape[i]), "a dataset is larger than it may be")
	}
}

func (d *Dataset) readFill(c *cursor) {
	var defined bool
	if version := c.byte(); version < 3 {
		c.skip(2)
		defined = c.byte() != 0
	} else {
		defined = c.byte()&0x20 != 0
	}
	if defined && c.uint(4) == uint64(len(d.fill)) {
		copy(d.fill, c.take(len(d.fill)))
	}
}

func (d *Dataset) readLayout(c *cursor) {
	const compact, contiguous, chunked, virtual = 0, 1, 2, 3
	size := d.len() * d.element.size()
	version := c.byte()
	if version < 3 || version > 5 {
		c.fail(unsupported(fmt.Sprintf("stored in version %d of the layout, which h5repack converts", version)))
	}
	switch c.byte() {
	case compact:
		d.compact = c.take(c.count(2))
		c.require(len(d.compact) == size, "a dataset's values do not fill its shape")
	case contiguous:
		d.contiguous = c.address()
		c.require(c.length() == uint64(size), "a dataset's values do not fill its shape")
	case chunked:
		d.readChunking(c, version)
	case virtual:
		c.fail(unsupported("a virtual dataset"))
	default:
		c.require(false, "a dataset has an unknown layout")
	}
}

// Complete reports whether every part was written. Read gives the dataset's
// fill value, usually zero, for the parts that were not.
func (d *Dataset) Complete() (bool, error) {
	if d.chunked == nil {
		return d.compact != nil || d.contiguous != undefined || d.len() == 0, nil
	}
	err := d.readIndex()
	return len(d.chunked.chunks) == npy.Header{Shape: d.chunked.grid}.Len(), err
}

// Read returns count little-endian elements of DType from the first on. They
// must be whole slices along the first axis that is longer than 1. The caller
// bounds count, since a small file can hold a huge dataset.
func (d *Dataset) Read(first, count int) ([]byte, error) {
	var data []byte
	var err error
	switch size := d.element.size(); {
	case count == 0:
	case d.chunked != nil:
		data, err = d.readChunks(first, count)
	case d.compact != nil:
		data = bytes.Clone(d.compact[first*size:][:count*size])
	case d.contiguous != undefined:
		data, err = d.f.bytes(nil, min(d.contiguous, address(d.f.size))+address(first*size), uint64(count*size))
	default:
		data = bytes.Repeat(d.fill, count)
	}
	if err != nil {
		return nil, err
	}
	return d.element.convert(data), nil
}
