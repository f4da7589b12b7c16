package hdf5

import (
	"bytes"
	"fmt"
	"slices"
)

const (
	maxChunks     = 1 << 22
	maxChunkBytes = 1 << 31
	// A chunk may be this large however small its dataset.
	spareChunkBytes = 1 << 26
)

// A chunking cuts a dataset into equal boxes, each stored and filtered apart.
type chunking struct {
	shape    []int // of a chunk
	grid     []int // chunks along each axis
	bytes    int   // in a chunk
	filters  []filter
	rawEdges bool // chunks that overhang the dataset are not filtered
	index    index
	at       address       // of the index
	single   chunk         // if that is all the index there is
	chunks   map[int]chunk // by place in the grid; nil until the index is read
}

type chunk struct {
	at      address
	size    uint64
	skipped uint32 // a bit for each filter that was not applied
}

func (d *Dataset) readChunking(c *cursor, version int) {
	k := &chunking{index: treeIndex, bytes: d.element.size()}
	flags, sideSize := 0, 4
	if version >= 4 {
		flags = c.byte()
	}
	c.require(c.byte() == len(d.Shape)+1 && len(d.Shape) > 0, "a chunk has other axes than its dataset")
	if version >= 4 {
		sideSize = c.byte()
	} else {
		k.at = c.address()
	}
	most := min(max(int64(d.len()*k.bytes)<<2, spareChunkBytes), maxChunkBytes-1)
	for _, length := range d.Shape {
		side := c.count(sideSize)
		if c.require(side > 0, "a chunk is empty"); int64(side)*int64(k.bytes) > most {
			c.fail(unsupported("stored in chunks of 2 GiB, or far larger than itself"))
		}
		if c.err != nil {
			return
		}
		k.shape, k.grid, k.bytes = append(k.shape, side), append(k.grid, (length+side-1)/side), k.bytes*side
	}
	c.require(c.count(sideSize) == d.element.size(), "a chunk has other elements than its dataset")
	if version >= 4 {
		k.readIndexKind(c, flags)
	}
	chunks := 1
	for _, n := range k.grid {
		chunks *= n
	}
	if chunks > maxChunks {
		c.fail(unsupported(fmt.Sprintf("stored in more than %d chunks", maxChunks)))
	}
	d.chunked = k
}

// readChunks fills the box that the run of elements is, chunk by chunk.
func (d *Dataset) readChunks(first, count int) ([]byte, error) {
	if err := d.readIndex(); err != nil {
		return nil, err
	}
	k, n := d.chunked, len(d.Shape)
	want := box{make([]int, n), slices.Clone(d.Shape)}
	if axis := slices.IndexFunc(d.Shape, func(side int) bool { return side > 1 }); axis >= 0 {
		slice := d.len() / d.Shape[axis]
		want.start[axis], want.shape[axis] = first/slice, count/slice
	}
	data := bytes.Repeat(d.fill, count)
	have := box{make([]int, n), k.shape}
	var scratch unfilterer
	for place, end := k.span(want); place < end; place++ {
		c, written := k.chunks[place]
		if !written {
			continue
		}
		for axis, rest := n-1, place; axis >= 0; axis, rest = axis-1, rest/k.grid[axis] {
			if have.start[axis] = rest % k.grid[axis] * k.shape[axis]; k.rawEdges && have.end(axis) > d.Shape[axis] {
				c.skipped = ^uint32(0)
			}
		}
		content, err := scratch.read(d, c)
		if err != nil {
			return nil, err
		}
		copyOverlap(data, content, want, have, 0)
	}
	return data, nil
}

// span returns the range of places of the chunks that meet a run of whole slices.
func (k *chunking) span(b box) (first, end int) {
	for axis, side := range k.shape {
		first, end = first*k.grid[axis]+b.start[axis]/side, end*k.grid[axis]+(b.end(axis)-1)/side
	}
	return first, end + 1
}

type box struct{ start, shape []int }

func (b box) end(axis int) int { return b.start[axis] + b.shape[axis] }

// copyOverlap copies what two boxes share along the axes from axis on.
func copyOverlap(dst, src []byte, to, from box, axis int) {
	dstStep, srcStep := len(dst)/to.shape[axis], len(src)/from.shape[axis]
	first, end := max(to.start[axis], from.start[axis]), min(to.end(axis), from.end(axis))
	dst, src = dst[(first-to.start[axis])*dstStep:], src[(first-from.start[axis])*srcStep:]
	if axis == len(to.shape)-1 {
		copy(dst, src[:(end-first)*srcStep])
		return
	}
	for i := range end - first {
		copyOverlap(dst[i*dstStep:][:dstStep], src[i*srcStep:][:srcStep], to, from, axis+1)
	}
}
