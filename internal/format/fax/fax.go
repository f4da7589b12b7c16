// Package fax decodes the run-length codes of ITU-T T.4 as TIFF files hold them.
// golang.org/x/image/ccitt, which reads Group 4, knows neither the fill bits nor
// the two-dimensional rows of Group 3.
package fax

import (
	"errors"
	"io"
)

// A Coding says how rows are coded and separated.
type Coding string

// The codings.
const (
	// RunLength starts each row on a new byte, and has no end-of-line words.
	RunLength Coding = "run-length"
	// Group3 starts each row with an end-of-line word, after any number of fill bits.
	Group3 Coding = "Group 3"
	// Group3TwoD is Group3 with rows that may be coded against the row above.
	Group3TwoD Coding = "two-dimensional Group 3"
)

var (
	errWord   = errors.New("the fax data has an unknown code word")
	errLength = errors.New("a row of the fax data has the wrong length")
)

// NewReader returns the rows that src codes. A bit is 1 for black, the leftmost
// pixel is the highest bit, and each row starts on a new byte. The caller knows
// how many rows there are, and reads no further.
func NewReader(src io.ByteReader, coding Coding, width int) io.Reader {
	r := &reader{src: src, coding: coding, width: width, packed: make([]byte, (width+7)/8)}
	r.runs, r.modes = codeBooks()
	return r
}

type reader struct {
	src    io.ByteReader
	coding Coding
	width  int
	runs   [2]codeBook
	modes  codeBook

	// The lowest bits of current that are left have not been read.
	current, left uint8
	// err is the first error, after which every bit is 1.
	err error

	// changes lists the columns where the colour of a row changes, starting from
	// white. So its length, modulo 2, is the colour being drawn.
	changes, above  []int
	packed, pending []byte
}

func (r *reader) Read(p []byte) (int, error) {
	if len(r.pending) == 0 {
		if r.readRow(); r.err != nil {
			return 0, r.err
		}
		r.pack()
	}
	n := copy(p, r.pending)
	r.pending = r.pending[n:]
	return n, nil
}

func (r *reader) readRow() {
	r.above, r.changes = r.changes, r.above[:0]
	if r.coding == RunLength {
		r.left = 0
	} else {
		r.skipEndOfLine()
	}
	if r.coding == Group3TwoD && r.bit() == 0 {
		r.readAgainstAbove()
		return
	}
	for x := 0; x < r.width && r.err == nil; {
		x = r.readRun(x)
	}
}

func (r *reader) skipEndOfLine() {
	const leastZeros = 11
	zeros := 0
	for r.bit() == 0 {
		zeros++
	}
	if zeros < leastZeros {
		r.fail(errLength)
	}
}

// readAgainstAbove follows section 4.2 of T.4, where x is called a0 and the two
// changes above are b1 and b2.
func (r *reader) readAgainstAbove() {
	next := 0 // the first change above that lies beyond x
	for x := -1; x < r.width && r.err == nil; {
		for next < len(r.above) && r.above[next] <= x {
			next++
		}
		b1 := next + (next+len(r.changes))%2
		switch mode := r.word(r.modes); mode {
		case passMode:
			x = r.changeAbove(b1 + 1)
		case horizontalMode:
			x = r.readRun(r.readRun(max(x, 0)))
		default:
			x = r.change(max(x, 0), r.changeAbove(b1)+mode-straightBelow)
		}
	}
}

func (r *reader) changeAbove(i int) int {
	if i < len(r.above) {
		return r.above[i]
	}
	return r.width
}

// readRun reads a run of the current colour that starts at x, and returns its end.
func (r *reader) readRun(x int) int {
	end := x
	for r.err == nil && end <= r.width {
		i := r.word(r.runs[len(r.changes)%2])
		if i < 64 {
			end += i
			break
		}
		end += 64 * (i - 63)
	}
	return r.change(x, end)
}

// change ends the current colour, which was drawn up to x, at the column end.
func (r *reader) change(x, end int) int {
	last := len(r.changes) - 1
	switch {
	case end < x || end > r.width:
		r.fail(errLength)
	case last >= 0 && r.changes[last] == end: // a run of no pixels undoes the change before it
		r.changes = r.changes[:last]
	default:
		r.changes = append(r.changes, end)
	}
	return end
}

func (r *reader) pack() {
	clear(r.packed)
	ends := append(r.changes, r.width)
	for i := 1; i < len(ends); i += 2 {
		for x := ends[i-1]; x < ends[i]; x++ {
			r.packed[x/8] |= 0x80 >> (x % 8)
		}
	}
	r.pending = r.packed
}

func (r *reader) word(book codeBook) int {
	key := uint64(1)
	for range longestWord {
		key = key<<1 | r.bit()
		if i, ok := book[key]; ok {
			return i
		}
	}
	r.fail(errWord)
	return 0
}

func (r *reader) bit() uint64 {
	if r.left == 0 && r.err == nil {
		r.current, r.err = r.src.ReadByte()
		r.left = 8
	}
	if r.err != nil {
		return 1
	}
	r.left--
	return uint64(r.current >> r.left & 1)
}

func (r *reader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}
