package hdf5

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
)

// A filter is a step between a chunk's values and its bytes in the file, under
// its registered number.
type filter int

const (
	deflate    filter = 1
	shuffle    filter = 2
	fletcher32 filter = 3
	lzf        filter = 32000 // h5py's own
)

var otherFilters = map[filter]string{
	4: "szip", 5: "n-bit", 6: "scale-offset", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle",
	32013: "ZFP", 32015: "Zstandard", 32026: "Blosc2",
}

func (d *Dataset) readFilters(c *cursor) {
	version, count := c.byte(), c.byte()
	if c.require(count <= 32, "a dataset has too many filters"); version == 1 {
		c.skip(6)
	}
	for i := 0; i < count && d.chunked != nil; i++ {
		id, nameSize := filter(c.count(2)), 0
		if version == 1 || id >= 256 {
			nameSize = c.count(2)
		}
		c.skip(2)
		settings := c.count(2)
		if version == 1 {
			nameSize, settings = padded(nameSize, 8), padded(settings, 2)
		}
		c.skip(nameSize + 4*settings)
		if name, known := otherFilters[id]; known {
			c.fail(unsupported("compressed with " + name + ", not gzip"))
		} else if !slices.Contains([]filter{deflate, shuffle, fletcher32, lzf}, id) {
			c.fail(unsupported(fmt.Sprintf("compressed with filter %d, not gzip", id)))
		}
		d.chunked.filters = append(d.chunked.filters, id)
	}
}

// An unfilterer reads chunks, and keeps its buffers from one to the next.
type unfilterer struct {
	data, spare []byte
	inflater    io.ReadCloser
}

// read returns a chunk's elements, which are valid until the next call.
func (u *unfilterer) read(d *Dataset, c chunk) ([]byte, error) {
	k := d.chunked
	var err error
	if u.data, err = d.f.bytes(u.data, c.at, c.size); err != nil {
		return nil, err
	}
	limit := k.bytes + 4*len(k.filters) // a checksum may lie under the compression
	for i, id := range slices.Backward(k.filters) {
		if c.skipped>>i&1 != 0 {
			continue
		}
		out := u.spare[:0]
		switch id {
		case deflate:
			out, err = u.inflate(out, limit)
		case lzf:
			out, err = expandLZF(out, u.data, limit)
		case shuffle:
			out = unshuffle(out, u.data, d.element.size())
		case fletcher32:
			out, err = verifyFletcher(out, u.data)
		}
		if err != nil {
			return nil, fmt.Errorf("%w: in a chunk, %w", ErrMalformed, err)
		}
		u.data, u.spare = out, u.data
	}
	if len(u.data) != k.bytes {
		return nil, malformed("a chunk has %d bytes, not %d", len(u.data), k.bytes)
	}
	return u.data, nil
}

func (u *unfilterer) inflate(dst []byte, limit int) ([]byte, error) {
	var err error
	if reusable, ok := u.inflater.(zlib.Resetter); ok {
		err = reusable.Reset(bytes.NewReader(u.data), nil)
	} else {
		u.inflater, err = zlib.NewReader(bytes.NewReader(u.data))
	}
	if err != nil {
		return nil, err
	}
	const bestRatio = 1032 // of deflate
	out := bytes.NewBuffer(dst)
	out.Grow(int(min(int64(limit), bestRatio*int64(len(u.data)))) + bytes.MinRead)
	_, err = out.ReadFrom(io.LimitReader(u.inflater, int64(limit)+1))
	return out.Bytes(), err
}

// expandLZF reads runs of literal bytes and references to earlier output.
func expandLZF(dst, src []byte, limit int) ([]byte, error) {
	for len(src) > 1 && len(dst) <= limit {
		code, at := int(src[0]), 1
		if code < 32 {
			end := min(code+2, len(src))
			dst, src = append(dst, src[1:end]...), src[end:]
			continue
		}
		length := code>>5 + 2
		if code>>5 == 7 && len(src) > 2 {
			length, at = length+int(src[1]), 2
		}
		back := code&31<<8 + int(src[at]) + 1
		if src = src[at+1:]; back > len(dst) {
			return nil, errors.New("LZF data points before its start")
		}
		for range length {
			dst = append(dst, dst[len(dst)-back])
		}
	}
	return dst, nil
}

// unshuffle undoes the sorting of bytes by their place in an element.
func unshuffle(dst, src []byte, size int) []byte {
	dst = append(dst, src...) // keeps the bytes of a last, partial element
	n := len(src) / size
	for place := range size {
		for i, b := range src[place*n:][:n] {
			dst[i*size+place] = b
		}
	}
	return dst
}

// verifyFletcher appends src, less the sum of its big-endian words that ends it.
func verifyFletcher(dst, src []byte) ([]byte, error) {
	if len(src) >= 4 {
		data, stated := src[:len(src)-4], uint64(binary.LittleEndian.Uint32(src[len(src)-4:]))
		var sum, sumOfSums uint64
		for i := 0; i < len(data); i += 2 {
			if sum += uint64(data[i]) << 8; i+1 < len(data) {
				sum += uint64(data[i+1])
			}
			if sumOfSums += sum; i%(1<<16) == 0 {
				sum, sumOfSums = sum%0xffff, sumOfSums%0xffff
			}
		}
		if sum%0xffff == stated&0xffff%0xffff && sumOfSums%0xffff == stated>>16%0xffff {
			return append(dst, data...), nil
		}
	}
	return nil, errors.New("the checksum is wrong")
}
