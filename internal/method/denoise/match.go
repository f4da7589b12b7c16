package denoise

import (
	"math"
	"slices"
)

// A key orders the candidates of a search. It is the squared distance to the
// reference patch, as the bits of a float32, with the lowest ones replaced by
// the candidate's number. So no two keys tie.
const placeBits = maxBlocks*blockSize - 1

// Candidates come in blocks of 8×8 neighbours, numbered row by row.
const blockSize, maxBlocks = lanes * lanes, 64

// A search is the scratch space for finding one group.
type search struct {
	kernels *kernels
	planes  []float32
	// A patch has side×side pixels in depth planes, and a window width×height candidates.
	side, depth, width, height int
	stride, area               int

	ref    int
	keys   [maxBlocks*blockSize + spill]uint32
	least  [blockSize]uint32
	best   [maxMembers + spill]uint32
	starts [maxBlocks]uint32 // the offset of each block
	blocks int
}

// begin starts a search for patches like the one at ref.
func (s *search) begin(ref int) { s.ref, s.blocks, s.least = ref, 0, unseen }

// add takes the window at an offset among the candidates, and returns the offset of its best.
func (s *search) add(window int) int {
	first := s.blocks
	for top := 0; top < s.height; top += lanes {
		for left := 0; left < s.width; left += lanes {
			s.starts[s.blocks] = uint32(window + top*s.stride + left)
			s.blocks++
		}
	}
	keys, starts := s.keys[first*blockSize:s.blocks*blockSize], s.starts[first:s.blocks]
	return int(s.offset(s.kernels.score(keys, &s.least, s.planes[s.ref:], s.planes, starts,
		uint32(first*blockSize), s.side, s.depth, s.stride, s.area)))
}

func (s *search) offset(key uint32) uint32 {
	return s.starts[key&placeBits/blockSize] + key%blockSize/lanes*uint32(s.stride) + key%lanes
}

// nearest returns the offsets of the candidates most like the reference, which is one of them.
func (s *search) nearest(members int) []uint32 {
	keys, best := s.keys[:s.blocks*blockSize], s.best[:members]
	// The blocks' minima bound the last member's key, and few others are below that bound.
	s.kernels.smallest(best, s.least[:])
	s.kernels.smallest(best, s.keys[:s.kernels.shortlist(keys, slices.Max(best))])
	found, worst := false, slices.Max(best)
	for k, key := range best {
		best[k] = s.offset(key)
		found = found || best[k] == uint32(s.ref)
	}
	// Copies of the reference can crowd it out, but only references are sure
	// to cover their pixels.
	if !found {
		best[slices.Index(best, s.offset(worst))] = uint32(s.ref)
	}
	return best
}

var unseen = [blockSize]uint32(slices.Repeat([]uint32{math.MaxUint32}, blockSize))

func scoreGo(dst []uint32, least *[blockSize]uint32, ref, planes []float32, starts []uint32,
	place uint32, side, depth, stride, area int,
) uint32 {
	for run := 0; run < len(dst); run += lanes {
		first := planes[int(starts[run/blockSize])+run%blockSize/lanes*stride:]
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for plane := range depth {
			for i := range side {
				row := plane*area + i*stride
				for at := row + i%2; at < row+side; at += 2 {
					r, v := ref[at], (*vector)(first[at:])
					a, b, c, d := v[0]-r, v[1]-r, v[2]-r, v[3]-r
					s0, s1, s2, s3 = s0+a*a, s1+b*b, s2+c*c, s3+d*d
					a, b, c, d = v[4]-r, v[5]-r, v[6]-r, v[7]-r
					s4, s5, s6, s7 = s4+a*a, s5+b*b, s6+c*c, s7+d*d
				}
			}
		}
		for x, sum := range (vector{s0, s1, s2, s3, s4, s5, s6, s7}) {
			key := math.Float32bits(sum)&^placeBits | (place + uint32(run+x))
			dst[run+x], least[(run+x)%blockSize] = key, min(key, least[(run+x)%blockSize])
		}
	}
	return slices.Min(dst)
}

// shortlistGo drops the runs of 8 keys that all exceed limit.
func shortlistGo(keys []uint32, limit uint32) int {
	kept := keys[:0]
	for run := range slices.Chunk(keys, lanes) {
		if slices.Min(run) <= limit {
			kept = append(kept, run...)
		}
	}
	return len(kept)
}

func smallestGo(dst, keys []uint32) {
	var floor uint32
	for k := range dst {
		least := uint32(math.MaxUint32)
		for _, key := range keys {
			least = min(least, key-floor) // keys already taken wrap round to the top
		}
		dst[k] = floor + least
		floor = dst[k] + 1
	}
}
