package par

import "sync/atomic"

// A share is the run of pieces that one worker has still to do. The owner takes
// them from the front and idle workers from the back, so cores stay far apart in
// memory. On neighbouring pieces they would prefetch each other's cache lines.
type share struct {
	ends atomic.Uint64 // the first piece, and above it the one after the last
	_    [120]byte     // keeps shares on separate pairs of cache lines
}

func (s *share) set(lo, hi int) { s.ends.Store(uint64(hi)<<32 | uint64(lo)) }

func (s *share) claim(owner bool) (piece int, ok bool) {
	for {
		ends := s.ends.Load()
		lo, hi := int(uint32(ends)), int(ends>>32)
		switch {
		case lo == hi:
			return 0, false
		case owner && s.ends.CompareAndSwap(ends, ends+1):
			return lo, true
		case !owner && s.ends.CompareAndSwap(ends, ends-1<<32):
			return hi - 1, true
		}
	}
}
