package jpegmend

import (
	"math/bits"
	"slices"
)

// makeSequential returns the segments of a file that has the same coefficients in
// one scan of all components, without restarts.
func makeSequential(segments []segment) (kept []segment, err error) {
	var f frame
	var tables huffmanSet
	interval := 0
	for _, s := range segments {
		switch {
		case s.isFrame() && f.components == nil:
			f, err = parseFrame(s)
			f.allocate()
			kept = append(kept, segment{marker: extendedFrame, body: s.body})
		case s.marker == huffmanTables:
			err = tables.parse(s.body)
		case s.marker == restartInterval && len(s.body) == 2:
			interval = bigEndian(s.body)
		case s.marker == startOfScan:
			var sc *scan
			if sc, err = f.parseScan(s, &tables); err == nil {
				err = sc.read(&f, interval)
			}
		default:
			kept = append(kept, s)
		}
		if err != nil {
			return nil, err
		}
	}
	all, err := f.encode()
	return append(kept, byteTables(), all), err
}

func (f *frame) allocate() {
	for _, c := range f.components {
		columns, rows := f.size()
		c.blocks = make([]block, columns*c.across*rows*c.down)
	}
}

// byteTables returns a DC and an AC table in which each symbol is its own word.
func byteTables() segment {
	table := make([]byte, 16, 16+255)
	table[8-1] = 255
	for symbol := range byte(255) {
		table = append(table, symbol)
	}
	return segment{marker: huffmanTables, body: slices.Concat([]byte{0x00}, table, []byte{0x10}, table)}
}

// encode returns a scan of all coefficients, in the words of byteTables.
func (f *frame) encode() (segment, error) {
	header := []byte{byte(len(f.components))}
	for _, c := range f.components {
		header, c.lastDC = append(header, c.id, 0), 0
	}
	var w bitWriter
	sizes := 0
	put := func(run, v int) {
		size := bits.Len(uint(max(v, -v)))
		if sizes = max(sizes, size); v < 0 {
			v--
		}
		w.write(run<<4|size, 8)
		w.write(v, size)
	}
	for at := range f.order(f.components) {
		put(0, int(at.block[0])-at.lastDC)
		at.lastDC = int(at.block[0])
		run := 0
		for _, v := range at.block[1:] {
			if v == 0 {
				run++
				continue
			}
			for ; run > sixteenZeros; run -= 16 {
				put(sixteenZeros, 0)
			}
			put(run, int(v))
			run = 0
		}
		if run > 0 {
			put(0, 0) // the end of the block
		}
	}
	if sizes > 14 { // eight-bit samples need 11
		return segment{}, errCoded
	}
	w.write(-1, 7)
	return segment{marker: startOfScan, body: append(header, 0, 63, 0), coded: w.data}, nil
}
