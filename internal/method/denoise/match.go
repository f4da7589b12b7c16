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
	keys    [maxBlocks*blockSize + spill]uint32
	least   [blockSize]uint32
	best    [maxMembers + spill]uint32
	starts  [maxBlocks]uint32 // the offset of each block
	blocks  int
}

// lay makes the candidates those that start in a box at an offset. Its width and
// height are multiples of 8.
func (s *search) lay(offset, width, height, frames, stride, area int) {
	s.kernels, s.blocks = fastest(width/lanes), 0
	for frame := range frames {
		for top := 0; top < height; top += lanes {
			for left := 0; left < width; left += lanes {
				s.starts[s.blocks] = uint32(offset + frame*area + top*stride + left)
				s.blocks++
			}
		}
	}
}

// nearest returns the offsets of the candidates most like the patch at ref, which is one of them.
func (s *search) nearest(shape Shape, planes []float32, stride, ref int) []uint32 {
	s.least = unseen
	keys, best := s.keys[:s.blocks*blockSize], s.best[:shape.Members]
	s.kernels.score(keys, &s.least, planes[ref:], planes, shape.Side, stride, s.starts[:s.blocks])
	// The blocks' minima bound the last member's key, and few others are below that bound.
	s.kernels.smallest(best, s.least[:])
	s.kernels.smallest(best, s.keys[:s.kernels.shortlist(keys, slices.Max(best))])
	worst := slices.Index(best, slices.Max(best))
	found := false
	for k, key := range best {
		best[k] = s.starts[key&placeBits/blockSize] + key%blockSize/lanes*uint32(stride) + key%lanes
		found = found || best[k] == uint32(ref)
	}
	// Copies of the reference can crowd it out, but only references are sure
	// to cover every pixel.
	if !found {
		best[worst] = uint32(ref)
	}
	return best
}

var unseen = [blockSize]uint32(slices.Repeat([]uint32{math.MaxUint32}, blockSize))

func scoreGo(dst []uint32, least *[blockSize]uint32, ref, planes []float32, side, stride int, starts []uint32) {
	for place := 0; place < len(dst); place += lanes {
		first := planes[int(starts[place/blockSize])+place%blockSize/lanes*stride:]
		var s0, s1, s2, s3, s4, s5, s6, s7 float32
		for i := range side {
			for at := i*stride + i%2; at < i*stride+side; at += 2 {
				r, v := ref[at], (*vector)(first[at:])
				a, b, c, d := v[0]-r, v[1]-r, v[2]-r, v[3]-r
				s0, s1, s2, s3 = s0+a*a, s1+b*b, s2+c*c, s3+d*d
				a, b, c, d = v[4]-r, v[5]-r, v[6]-r, v[7]-r
				s4, s5, s6, s7 = s4+a*a, s5+b*b, s6+c*c, s7+d*d
			}
		}
		for x, sum := range (vector{s0, s1, s2, s3, s4, s5, s6, s7}) {
			key := math.Float32bits(sum)&^placeBits | uint32(place+x)
			dst[place+x], least[(place+x)%blockSize] = key, min(key, least[(place+x)%blockSize])
		}
	}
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
