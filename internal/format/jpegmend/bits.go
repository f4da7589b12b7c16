package jpegmend

import "github.com/parnes-cs/parnes/internal/format/raster"

var errCoded = raster.Damaged("a JPEG scan is cut short or corrupt")

// A huffman table lists its symbols by the length of their words.
type huffman struct {
	// counts has the number of words of 1 to 16 bits.
	counts, symbols []byte
}

// huffmanSet holds the tables for DC and for AC coefficients, by their number.
type huffmanSet [2][4]*huffman

func (set *huffmanSet) parse(body []byte) error {
	for len(body) > 0 {
		if len(body) < 17 || body[0]>>4 > 1 || body[0]&15 > 3 {
			return errHeader
		}
		end := 17
		for _, n := range body[1:17] {
			end += int(n)
		}
		if len(body) < end {
			return errHeader
		}
		set[body[0]>>4][body[0]&15], body = &huffman{body[1:17], body[17:end]}, body[end:]
	}
	return nil
}

// A bitReader reads coded data. After a failure it gives zeros.
type bitReader struct {
	data []byte
	// The lowest bits of current that are left have not been read.
	current, left uint8
	failed        bool
}

func (r *bitReader) bit() int {
	if r.left == 0 {
		switch {
		case len(r.data) > 0 && r.data[0] != 0xff:
			r.current, r.data = r.data[0], r.data[1:]
		case len(r.data) > 1 && r.data[1] == 0:
			r.current, r.data = 0xff, r.data[2:]
		default:
			r.current, r.failed = 0, true
		}
		r.left = 8
	}
	r.left--
	return int(r.current >> r.left & 1)
}

func (r *bitReader) bits(n int) (v int) {
	for range n {
		v = v<<1 | r.bit()
	}
	return v
}

// signed reads a number whose magnitude has n bits.
func (r *bitReader) signed(n int) int {
	v := r.bits(n)
	if n > 0 && v < 1<<(n-1) {
		v -= 1<<n - 1
	}
	return v
}

// symbol returns the two halves of the next symbol: a run of zeros and a size.
func (r *bitReader) symbol(h *huffman) (run, size int) {
	if h != nil {
		// rank counts from the first word of this length, whose symbol is at first.
		rank, first := 0, 0
		for _, count := range h.counts {
			if rank = rank<<1 | r.bit(); rank < int(count) {
				s := int(h.symbols[first+rank])
				return s >> 4, s & 15
			}
			rank, first = rank-int(count), first+int(count)
		}
	}
	r.failed = true
	return 0, 0
}

// restart passes over the marker that ends the interval of the given number.
func (r *bitReader) restart(interval int) {
	at := findMarker(r.data, isMarker)
	if at == len(r.data) || int(r.data[at+1]) != firstRestart+interval%8 {
		r.failed = true
		return
	}
	r.data, r.left = r.data[at+2:], 0
}

// A bitWriter writes coded data.
type bitWriter struct {
	data    []byte
	pending uint64
	count   int
}

func (w *bitWriter) write(v, n int) {
	w.pending = w.pending<<n | uint64(v)&(1<<n-1)
	for w.count += n; w.count >= 8; w.count -= 8 {
		b := byte(w.pending >> (w.count - 8))
		if w.data = append(w.data, b); b == 0xff {
			w.data = append(w.data, 0)
		}
	}
}
