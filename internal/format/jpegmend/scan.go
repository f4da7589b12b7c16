package jpegmend

// A scan reads some bits of some coefficients, as annexes F and G of T.81 say.
type scan struct {
	bitReader
	components []*component
	// first and last bound the coefficients, and shift is the place of their lowest bit.
	first, last, shift int
	// refines says that the scan adds one bit to coefficients that have been sent.
	refines bool
	// emptyBlocks counts the coming blocks that gain no new coefficient.
	emptyBlocks int
}

func (f *frame) parseScan(s segment, tables *huffmanSet) (*scan, error) {
	b := s.body
	if len(b) < 6 || int(b[0]) > len(f.components) || len(b) != 4+2*int(b[0]) {
		return nil, errHeader
	}
	sc := &scan{bitReader: bitReader{data: s.coded}, last: 63}
	for b = b[1:]; len(b) > 3; b = b[2:] {
		c := f.component(b[0])
		if c == nil || b[1]>>4 > 3 || b[1]&15 > 3 {
			return nil, errHeader
		}
		c.dc, c.ac, c.lastDC = tables[0][b[1]>>4], tables[1][b[1]&15], 0
		sc.components = append(sc.components, c)
	}
	if f.progressive {
		sc.first, sc.last, sc.refines, sc.shift = int(b[0]), int(b[1]), b[2]>>4 != 0, int(b[2]&15)
	}
	if sc.first > sc.last || sc.last > 63 {
		return nil, errHeader
	}
	return sc, nil
}

// read reads a scan that restarts after every so many units, or never if that is 0.
func (s *scan) read(f *frame, interval int) error {
	next := interval
	for at := range f.order(s.components) {
		if interval > 0 && at.unit == next {
			s.restart(next/interval - 1)
			next, s.emptyBlocks = next+interval, 0
			for _, c := range s.components {
				c.lastDC = 0
			}
		}
		if s.readBlock(at); s.failed {
			return errCoded
		}
	}
	return nil
}

func (s *scan) readBlock(at place) {
	switch {
	case s.refines && s.first == 0:
		at.block[0] |= int16(s.bit() << s.shift)
	case s.refines:
		s.refine(at.block, at.ac)
	case s.first == 0:
		_, size := s.symbol(at.dc)
		at.lastDC += s.signed(size)
		at.block[0] = int16(at.lastDC << s.shift)
		s.readAC(at.block, at.ac, 1)
	default:
		s.readAC(at.block, at.ac, s.first)
	}
}

// sixteenZeros is the run of the symbol that has no size and does not end a block.
const sixteenZeros = 15

func (s *scan) readAC(b *block, table *huffman, k int) {
	if s.emptyBlocks > 0 {
		s.emptyBlocks--
		return
	}
	for ; k <= s.last; k++ {
		run, size := s.symbol(table)
		if size == 0 && run != sixteenZeros {
			s.emptyBlocks = 1<<run + s.bits(run) - 1
			return
		}
		if k += run; k > s.last {
			s.failed = s.failed || size > 0
			return
		}
		b[k] = int16(s.signed(size) << s.shift)
	}
}

func (s *scan) refine(b *block, table *huffman) {
	k := s.first
	for ; k <= s.last && s.emptyBlocks == 0; k++ {
		run, size := s.symbol(table)
		if size == 0 && run != sixteenZeros {
			s.emptyBlocks = 1<<run + s.bits(run)
			break
		}
		value := s.signed(size)
		if k = s.correct(b, k, run); k > s.last || size > 1 {
			s.failed = s.failed || size > 0
			return
		}
		b[k] = int16(value << s.shift)
	}
	if s.emptyBlocks > 0 {
		s.emptyBlocks--
		s.correct(b, k, len(b))
	}
}

// correct passes over a run of zeros from k, and adds a bit to each coefficient
// between them. It returns the place of the next zero.
func (s *scan) correct(b *block, k, zeros int) int {
	for ; k <= s.last; k++ {
		switch {
		case b[k] > 0:
			b[k] += int16(s.bit() << s.shift)
		case b[k] < 0:
			b[k] -= int16(s.bit() << s.shift)
		case zeros == 0:
			return k
		default:
			zeros--
		}
	}
	return k
}
